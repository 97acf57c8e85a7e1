using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using KoopmanDsl.Cli.Commands;
using KoopmanDsl.Cli.Terminal;

namespace KoopmanDsl.Cli;

/// <summary>The <c>koopman</c> command line.</summary>
internal static class Tool
{
    public static async Task<int> RunAsync(string[] args, TextWriter output, TextWriter error, CancellationToken cancellation = default)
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

        return await parsed.InvokeAsync(new() { Output = output, Error = error }, cancellation).ConfigureAwait(false);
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
        new ExportCommand(),
        new SdpCommand(),
    ];
}
