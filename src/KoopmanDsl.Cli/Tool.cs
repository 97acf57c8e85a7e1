using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using KoopmanDsl.Cli.Commands;
using KoopmanDsl.Cli.Terminal;
using KoopmanDsl.Optimization;

namespace KoopmanDsl.Cli;

/// <summary>The <c>koopman</c> command line.</summary>
internal static class Tool
{
    public static async Task<int> RunAsync(string[] args, TextWriter output, TextWriter error, CancellationToken cancellation = default)
    {
        try
        {
            return await DispatchAsync(args, output, error, cancellation).ConfigureAwait(false);
        }
        catch (Exception fault) when (IsDisksFault(fault))
        {
            return ReportLostOutput(fault, error);
        }
    }

    // Kept apart, so that no library is loaded for it until something has failed.
    private static bool IsDisksFault(Exception fault) => Disk.IsFault(fault);

    /// <summary>For help, or an error, that could not be printed.</summary>
    private static int ReportLostOutput(Exception fault, TextWriter error)
    {
        try
        {
            error.WriteLine($"error: The output cannot be written: {Disk.Reason(fault)}.");
        }
        catch (Exception again) when (Disk.IsFault(again))
        {
            // Only the exit code is left to tell of it.
        }

        return ExitCode.Failure;
    }

    private static async Task<int> DispatchAsync(string[] args, TextWriter output, TextWriter error, CancellationToken cancellation)
    {
        if (args is ["build", var request])
        {
            return BuildCommand.Run(request, output);
        }

        var root = new Command("koopman", "Fits Koopman models to logs, and checks the controllers designed from them.")
        {
            new HelpOption { Action = new HelpWithExamples() },
            new VersionOption(),
        };
        foreach (ToolCommand command in Commands())
        {
            root.Add(command);
        }

        // A leading @ belongs to a file's or a column's name: there are no response files.
        ParseResult parsed = root.Parse(args.Length == 0 ? ["--help"] : args, new() { ResponseFileTokenReplacer = null });
        if (parsed.Action is ParseErrorAction)
        {
            var invocation = new Invocation(output, error, args.Contains("--json"), cancellation);
            return invocation.Fail(UsageException.Describe(parsed, parsed.Errors.Select(e => e.Message)), ExitCode.Usage);
        }

        InvocationConfiguration streams = new() { Output = output, Error = error, EnableDefaultExceptionHandler = false };
        return await parsed.InvokeAsync(streams, cancellation).ConfigureAwait(false);
    }

    // Every command is constructed at each start, so a constructor declares options and loads nothing else.
    private static IEnumerable<ToolCommand> Commands() =>
    [
        new ExciteCommand(),
        new TuneCommand(),
        new FitCommand(),
        new SearchCommand(),
        new VerifyCommand(),
        new ReportCommand(),
        new SimulateCommand(),
        new AuditCommand(),
        new ExportCommand(),
        new SdpCommand(),
    ];
}
