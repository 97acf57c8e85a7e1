using System.CommandLine;
using System.CommandLine.Parsing;
using KoopmanDsl.Design;
using KoopmanDsl.Formats;
using KoopmanDsl.Optimization;

namespace KoopmanDsl.Cli.Terminal;

/// <summary>A command of the tool. It has <c>--json</c>, and turns a user's mistake into a message and an exit code.</summary>
internal abstract class ToolCommand : Command
{
    private readonly Option<bool> _json =
        new("--json") { Description = "Print one JSON object on standard output.", Arity = ArgumentArity.Zero };

    protected ToolCommand(string name, string description, params string[] examples)
        : base(name, description)
    {
        Examples = examples;
        Options.Add(_json);
        Validators.Add(RefuseUnknownOptions);

        // On another thread, so that Ctrl+C ends the process even while the work is not looking at its token.
        SetAction((parsed, cancellation) => Task.Run(() => RunGuarded(parsed, cancellation), CancellationToken.None));
    }

    /// <summary>Whole command lines, shown by <c>--help</c>.</summary>
    public IReadOnlyList<string> Examples { get; }

    /// <summary>Does the work and returns an <see cref="ExitCode"/>.</summary>
    /// <exception cref="UsageException">The options do not fit together.</exception>
    /// <exception cref="CommandException">What the user gave is at fault.</exception>
    protected abstract int Run(ParseResult arguments, Invocation invocation);

    // The parser would take a misspelt option for the name of a file.
    private static void RefuseUnknownOptions(CommandResult command)
    {
        foreach (Token token in command.Children.OfType<ArgumentResult>().SelectMany(argument => argument.Tokens))
        {
            if (token.Value.StartsWith("--", StringComparison.Ordinal))
            {
                command.AddError($"There is no option '{token.Value}'.");
            }
        }
    }

    private int RunGuarded(ParseResult parsed, CancellationToken cancellation)
    {
        InvocationConfiguration streams = parsed.InvocationConfiguration;
        var invocation = new Invocation(streams.Output, streams.Error, parsed.GetValue(_json), cancellation);
        try
        {
            LibraryFormats.Install();
            return Run(parsed, invocation);
        }
        catch (OperationCanceledException)
        {
            return invocation.Fail("Cancelled.", ExitCode.Cancelled);
        }
        catch (UsageException mistake)
        {
            return invocation.Fail(UsageException.Describe(parsed, [mistake.Message]), ExitCode.Usage);
        }
        catch (Exception fault) when (IsUsersFault(fault))
        {
            return invocation.Fail(fault.Message, ExitCode.Failure);
        }
        catch (Exception defect) when (!IsOutOfRoom(defect))
        {
            invocation.Error.WriteLine(defect);
            return invocation.Fail($"This is a defect in koopman; please report it with the trace. {defect.Message}", ExitCode.Failure);
        }
    }

    // Kept apart, so that the design library is not loaded until something has failed.
    private static bool IsUsersFault(Exception fault) =>
        fault is CommandException or KoopmanException or IOException or UnauthorizedAccessException or InvalidDataException
        && !IsOutOfRoom(fault);

    // A file's writer names its file in an error of its own. So this is standard output, where nothing more can be said.
    private static bool IsOutOfRoom(Exception fault) => Disk.IsOutOfRoom(fault);
}
