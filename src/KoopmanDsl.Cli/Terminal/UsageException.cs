using System.CommandLine;

namespace KoopmanDsl.Cli.Terminal;

/// <summary>A mistake on the command line. It ends the tool with its message and <see cref="ExitCode.Usage"/>.</summary>
internal sealed class UsageException(string message) : Exception(message)
{
    /// <summary>The mistakes, and where to read the right usage.</summary>
    public static string Describe(ParseResult parsed, IEnumerable<string> mistakes)
    {
        string command = parsed.CommandResult.Command is ToolCommand known ? $"koopman {known.Name}" : "koopman";
        return $"{string.Join(" ", mistakes.Distinct())} See '{command} --help'.";
    }
}
