namespace KoopmanDsl.Cli.Terminal;

/// <summary>A fault in what the user gave a command. It ends the tool with its message and <see cref="ExitCode.Failure"/>.</summary>
internal sealed class CommandException(string message, Exception? cause = null) : Exception(message, cause);
