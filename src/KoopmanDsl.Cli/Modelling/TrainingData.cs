using KoopmanDsl.Cli.Build.Mapping;
using KoopmanDsl.Cli.Terminal;
using KoopmanDsl.Design;
using KoopmanDsl.Logs;
using KoopmanDsl.Logs.Episodes;
using KoopmanDsl.Logs.Tables;
using KoopmanDsl.Model.Declarations;

namespace KoopmanDsl.Cli.Modelling;

/// <summary>The training logs, and signals whose ranges are those of the data.</summary>
internal sealed class TrainingData
{
    public TrainingData(IReadOnlyList<string> patterns, Log log, IReadOnlyList<double?> givenNominal) =>
        (Patterns, Log, Data, GivenNominal) = (patterns, log, DataSet.Of(log), givenNominal);

    public IReadOnlyList<string> Patterns { get; }

    public Log Log { get; }

    public DataSet Data { get; }

    /// <summary>What <c>--nominal</c> says of each signal: the inputs, then the outputs.</summary>
    public IReadOnlyList<double?> GivenNominal { get; }

    public IReadOnlyList<string> Columns => [.. Log.Options.Inputs, .. Log.Options.Outputs];

    /// <summary>The seconds between the samples that are kept: as given, or else as the logs show them. It reads them, once.</summary>
    public double? SampleTime => Log.Options.SampleTime ?? Log.FoundSampleTime(CancellationToken.None);

    /// <summary>The <c>[CsvData]</c> that the flags amount to, one for each pattern.</summary>
    public IReadOnlyList<CsvDataDeclaration> Declarations =>
        [.. Patterns.Select(pattern => DeclaredLogs.Declaration(pattern, Log.Options))];

    /// <summary>Signals that read no data, for judging a lifting's size first.</summary>
    public LiftingSpec Outline() => Lifting((name, _) => new(name, -1, 1));

    /// <summary>The signals about their means, or the given nominal. Gaps are reported now, since they may be why a fit fails.</summary>
    public LiftingSpec Measure(Invocation invocation)
    {
        var spread = SignalSpread.Of(Data, invocation.Cancellation);
        invocation.Warn(Data.GetWarnings(invocation.Cancellation).Select(warning => warning.Message));
        return Lifting((name, i) => Measured(name, spread[i], GivenNominal[i]));
    }

    private static Signal Measured(string name, SignalSpread.Statistics values, double? givenNominal)
    {
        double nominal = givenNominal ?? (values.Count > 0 ? values.Mean : 0);
        (double min, double max) = (Math.Min(values.Min, nominal), Math.Max(values.Max, nominal));
        double margin = min < max ? 0 : Math.Max(1, Math.Abs(nominal));
        return double.IsFinite(max - min) && double.IsFinite(nominal + margin)
            ? new(name, min - margin, max + margin, nominal)
            : throw new KoopmanException(Fault.InvalidArgument, $"The values of '{name}' overflow. Remove outliers, or use larger units.");
    }

    private LiftingSpec Lifting(Func<string, int, Signal> signal)
    {
        int m = Data.InputCount;
        Signal[] signals = [.. Columns.Select((column, i) => signal(Name(column, i < m ? "u" : "y"), i))];
        return new(signals[..m], signals[m..]);
    }

    // Column 2 would make a poor name: its past would be 2_1.
    private string Name(string column, string letter) =>
        column.Trim('#', '\'') is var number && ColumnRequest.Number(number) is not null && !Columns.Contains(letter + number)
            ? letter + number
            : PlainText.OneLine(column);
}
