using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace KoopmanDsl.Cli.Terminal;

/// <summary>The usual help, then a command's examples, or the first example of each command.</summary>
internal sealed class HelpWithExamples : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        new HelpAction().Invoke(parseResult);
        Command command = parseResult.CommandResult.Command;
        IEnumerable<string> examples = command is ToolCommand known
            ? known.Examples
            : command.Subcommands.OfType<ToolCommand>().Where(c => !c.Hidden).SelectMany(c => c.Examples.Take(1));

        TextWriter output = parseResult.InvocationConfiguration.Output;
        output.WriteLine("Examples:");
        foreach (string example in examples)
        {
            output.WriteLine($"  {example}");
        }

        output.WriteLine();
        output.WriteLine("Exit codes: 0 success, 1 failure or a negative verdict, 2 wrong usage, 130 cancelled.");
        return ExitCode.Success;
    }
}
