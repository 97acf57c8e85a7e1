using KoopmanDsl.Logs.Episodes;

namespace KoopmanDsl.Cli.Modelling;

/// <summary>The flags with which <c>fit</c> and <c>search</c> name their test data.</summary>
internal sealed class TestOptions
{
    private readonly Option<string> _file = Flags.Text("--test", "FILE", "A log to run the model on. The default is the training files.");
    private readonly Option<string> _rows = Flags.Text("--test-rows", "a:b", "Rows of the test.");
    private readonly Option<string> _inputs = Flags.Text("--test-inputs", "a,b", "Input columns of the test, if they are others.");
    private readonly Option<string> _outputs = Flags.Text("--test-outputs", "c,d", "Output columns of the test, if they are others.");
    private readonly Option<int?> _warmup =
        Flags.Count("--warmup", 0, "Measured rows before the test's free run. At least the delay is used.");
    private readonly Option<int?> _restart = Flags.Count("--restart", 1, "Start a free run again from measurements after n steps.");

    public TestOptions(Command command) => command.AddAll(_file, _rows, _inputs, _outputs, _warmup, _restart);

    public int? RunLength(ParseResult arguments) => arguments.GetValue(_restart);

    /// <summary>The test, or null if no flag asks for one.</summary>
    /// <param name="arguments">The flags.</param>
    /// <param name="training">The training data, which are also the test where only its runs are described.</param>
    /// <param name="ranks">Whether the command has a use of its own for <c>--restart</c>.</param>
    public TestData? Read(ParseResult arguments, TrainingData training, bool ranks = false)
    {
        (string? file, string? rows) = (arguments.GetValue(_file), arguments.GetValue(_rows));
        (string? inputs, string? outputs) = (arguments.GetValue(_inputs), arguments.GetValue(_outputs));
        if ((file ?? rows ?? inputs ?? outputs) is null)
        {
            bool describesRuns = arguments.GetValue(_warmup) is not null || (!ranks && RunLength(arguments) is not null);
            return describesRuns ? new(training.Data, arguments.GetValue(_warmup) ?? 0, RunLength(arguments)) : null;
        }

        LogOptions trained = training.Log.Options;
        LogOptions options = trained with
        {
            Path = file ?? trained.Path,
            Rows = rows,
            SkipLines = file is null ? trained.SkipLines : SkippedLines.NamingFiles(trained.SkipLines),
            Inputs = inputs is null ? trained.Inputs : Flags.List(inputs),
            Outputs = outputs is null ? trained.Outputs : Flags.List(outputs),
        };
        if (options.Inputs.Count != trained.Inputs.Count || options.Outputs.Count != trained.Outputs.Count)
        {
            throw new UsageException("--test-inputs and --test-outputs must name as many columns as --inputs and --outputs.");
        }

        // What is said of a column holds for the one that takes its place. Only a fit asks how the plant started.
        Dictionary<string, double> Moved(IReadOnlyDictionary<string, double>? option) =>
            options.Inputs.Concat(options.Outputs).Zip(trained.BySignal(option)).Where(signal => signal.Second is not null)
                .DistinctBy(signal => signal.First).ToDictionary(signal => signal.First, signal => signal.Second!.Value);
        options = options with
        {
            Period = Moved(trained.Period),
            ValidMin = Moved(trained.ValidMin),
            ValidMax = Moved(trained.ValidMax),
            Before = null,
        };

        // Other rows of the same signals have the same drift.
        Log? drifting = (file ?? outputs) is null ? training.Log : null;
        Log log = Flags.AsUsage(() => new Log(options, file is null ? training.Patterns : [file]) { DriftOf = drifting });
        return new(DataSet.Of(log), arguments.GetValue(_warmup) ?? 0, RunLength(arguments));
    }
}
