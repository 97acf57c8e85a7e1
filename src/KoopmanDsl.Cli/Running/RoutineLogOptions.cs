using KoopmanDsl.Cli.Build.Mapping;
using KoopmanDsl.Cli.Modelling;
using KoopmanDsl.Design.Running;
using KoopmanDsl.Logs.Episodes;
using KoopmanDsl.Logs.Time;
using KoopmanDsl.Model;
using KoopmanDsl.Model.Declarations;

namespace KoopmanDsl.Cli.Running;

/// <summary>The flags with which <c>audit</c> reads its logs. What they leave open is taken from the design, or from the logs.</summary>
internal sealed class RoutineLogOptions
{
    private readonly Argument<string[]> _files =
        new("LOG") { Description = "Logs of the loop, or patterns.", Arity = ArgumentArity.OneOrMore };
    private readonly Option<string> _inputs = Flags.Text("--inputs", "a,b", "Input columns, if they are not the design's.");
    private readonly Option<string> _disturbances = Flags.Text("--disturbances", "d,e", "The same for the disturbances.");
    private readonly Option<string> _outputs = Flags.Text("--outputs", "c,d", "The same for the outputs.");
    private readonly Option<string> _setPoints =
        Flags.Text("--set-points", "r,s", "Set point columns. OUTPUT_setpoint is found by itself.");

    private readonly ReadingOptions _reading;

    public RoutineLogOptions(Command command)
    {
        command.Add(_files);
        command.AddAll(_inputs, _disturbances, _outputs, _setPoints);
        _reading = new(command);
    }

    /// <summary>The input columns of the log are the inputs, the disturbances, and then any set points.</summary>
    public (string[] Patterns, Log Log) Read(ParseResult arguments, StoredLoop loop, CancellationToken cancellation)
    {
        (string[] patterns, LiftingDeclaration lifting) = (arguments.GetRequiredValue(_files), loop.Design.Lifting);
        Log Open(LogOptions options) => Flags.AsUsage(() => new Log(options, patterns));
        bool Has(string? column) => column is not null && Opens(Open(new(patterns[0], [], [column])));
        string[]? Given(Option<string> flag, int count) => arguments.GetValue(flag) is not { } text ? null
            : Flags.List(text) is var columns && columns.Length == count ? columns
            : throw new UsageException(Invariant($"{flag.Name} names {columns.Length} columns, and the design has {count} of those."));

        // A controller logs its signals by their names, whatever the columns of the first experiment were.
        EquatableArray<SignalDeclaration> Columns(Option<string> flag, EquatableArray<SignalDeclaration> signals) =>
            Given(flag, signals.Count) is { } columns
                ? [.. signals.Zip(columns, (signal, column) => signal with { Column = DeclaredLogs.Column(column)! })]
                : [.. signals.Select(signal =>
                    !Has(signal.Column.Header) && Has(signal.Name) ? signal with { Column = new(signal.Name) } : signal)];
        SystemDeclaration system = lifting.System with
        {
            Inputs = Columns(_inputs, lifting.System.Inputs),
            Disturbances = Columns(_disturbances, lifting.System.Disturbances),
        };
        EquatableArray<SignalDeclaration> outputs = Columns(_outputs, lifting.Outputs);
        system = lifting.IsState ? system with { States = outputs } : system with { Outputs = outputs };
        CsvDataDeclaration? declared = lifting.Logs.Count > 0 ? lifting.Logs[0] : null;
        string? IfPresent(LogColumn? usual) => Has(usual?.Header) ? usual!.Header : null;
        LogOptions options = DeclaredLogs.Options(lifting with { System = system }, new(patterns[0], null, null, null, null), ".") with
        {
            Episode = IfPresent(declared?.Episode),
            Time = IfPresent(declared?.Time),
            Missing = declared?.Missing,
            IsForAutomatic = true,
        };
        options = _reading.Over(options, arguments);
        string[] taken = [.. options.Inputs, .. options.Outputs];
        string[] points = Given(_setPoints, loop.Tracked.Length)
            ?? [.. loop.Tracked.SelectMany(signal => RunColumns.SetPoints(loop, signal).Except(taken).Where(Has).Take(1))];
        options = points.Length == loop.Tracked.Length ? options with { Inputs = [.. options.Inputs, .. points] } : options;
        return (patterns, Open(OnClock(options, Open(options with { SampleTime = null }), cancellation)));
    }

    private static bool Opens(Log log)
    {
        try
        {
            _ = log.JoinsFiles;
            return true;
        }
        catch (KoopmanException)
        {
            // If the file itself is at fault, reading it says so.
            return false;
        }
    }

    // At another rate than the design's, any plant would seem to have changed.
    private static LogOptions OnClock(LogOptions options, Log asWritten, CancellationToken cancellation)
    {
        if (options.SampleTime is not { } wanted || asWritten.Resamples || asWritten.FoundSampleTime(cancellation) is not { } found)
        {
            return options;
        }

        double ratio = wanted / found, whole = Math.Max(Math.Round(ratio), 1);
        return Math.Abs((ratio / whole) - 1) <= TimeThresholds.SameRate
            ? options with { Every = (int)Math.Min(options.Every * whole, int.MaxValue) }
            : ratio > 1 ? options with { Resample = true }
            : throw new CommandException(
                Invariant($"The log has a sample every {found:G6} s, and the controller runs every {wanted:G6} s, so most of its moves ")
                + "are missing. Log every sample, or add --resample if the inputs stand still in between.");
    }
}
