using System.Runtime.InteropServices;
using KoopmanDsl.Cli;

// SIGXFSZ would end the process in the middle of a write. Once it is handled, that write fails, and is reported as any other.
const PosixSignal FileSizeLimit = (PosixSignal)25;
PosixSignalRegistration? handler =
    OperatingSystem.IsWindows() ? null : PosixSignalRegistration.Create(FileSizeLimit, signal => signal.Cancel = true);

int exitCode = await Tool.RunAsync(args, Console.Out, Console.Error).ConfigureAwait(false);

// It is not disposed, since the signal is handled on another thread, which may come to it only now.
GC.KeepAlive(handler);
return exitCode;
