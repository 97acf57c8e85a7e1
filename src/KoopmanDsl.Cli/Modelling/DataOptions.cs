using KoopmanDsl.Logs.Episodes;

namespace KoopmanDsl.Cli.Modelling;

/// <summary>The flags with which <c>fit</c>, <c>search</c> and <c>tune</c> name their training data.</summary>
internal sealed class DataOptions
{
    private readonly Argument<string[]> _files =
        new("FILE") { Description = "Logs or patterns. Each file is an episode, or is joined on time.", Arity = ArgumentArity.OneOrMore };
    private readonly Option<string> _inputs =
        Flags.Text("--inputs", "a,b", "Input columns, by name or by number from 1. Leave out for none.");
    private readonly Option<string> _outputs = Flags.Text("--outputs", "c,d", "Output columns.");
    private readonly Option<double?> _sampleTime = Flags.Number("--sample-time", "Seconds between the samples that are kept.");
    private readonly Option<bool> _detrend = Flags.Switch("--detrend", "Remove a steady drift of each output.");
    private readonly Option<string> _valid = Flags.Text("--valid", "c=-20:150", "A reading outside is a lost one. An end may be left out.");
    private readonly Option<string> _period = Flags.Text("--period", "c=360", "An output wraps round after so much, as an angle does.");
    private readonly Option<string> _before = Flags.Text("--before", "a=0", "The inputs under which the plant rested before each episode.");
    private readonly Option<string> _nominal =
        Flags.Text("--nominal", "a=0,c=0", "The operating point. The default is the training means.");

    private readonly ReadingOptions _reading;

    public DataOptions(Command command)
    {
        _outputs.Required = true;
        command.Add(_files);
        command.AddAll(_inputs, _outputs, _sampleTime);
        _reading = new(command);
        command.AddAll(_detrend, _valid, _period, _before, _nominal);
    }

    public TrainingData Read(ParseResult arguments, double? noise, bool isForAutomatic = false, params string[] disturbances)
    {
        string[] patterns = arguments.GetRequiredValue(_files);
        var signals = new LoggedSignals(Flags.List(arguments.GetValue(_inputs)), disturbances, Flags.List(arguments.GetValue(_outputs)));
        if (signals.Columns[signals.Outputs].Length == 0 || signals.Columns.Distinct().Count() < signals.Columns.Length)
        {
            throw new UsageException("Give at least one output, and name no column twice.");
        }

        Dictionary<string, double> ByColumn<T>(Dictionary<int, T> given, Func<T, double?> value) =>
            given.Where(item => value(item.Value) is not null)
                .ToDictionary(item => signals.Columns[item.Key], item => value(item.Value)!.Value);
        Dictionary<int, (double? Min, double? Max)> valid = signals.Assign(arguments.Bounds(_valid), _valid, signals.Readings);
        var options = new LogOptions(patterns[0], signals.Columns[signals.Drivers], signals.Columns[signals.Outputs])
        {
            SampleTime = arguments.GetValue(_sampleTime),
            Noise = noise,
            IsForAutomatic = isForAutomatic,
            Detrend = arguments.GetValue(_detrend),
            ValidMin = ByColumn(valid, ends => ends.Min),
            ValidMax = ByColumn(valid, ends => ends.Max),
            Period = ByColumn(signals.Assign(arguments.Values(_period), _period, signals.Outputs), period => period),
            Before = ByColumn(signals.Assign(arguments.Values(_before), _before, signals.Drivers), rest => rest),
        };
        Dictionary<int, double> nominal = signals.Assign(arguments.Values(_nominal), _nominal, ..);
        return new(patterns, Flags.AsUsage(() => new Log(_reading.Over(options, arguments), patterns)), signals, nominal);
    }
}
