using KoopmanDsl.Cli.Build.Mapping;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Logs;
using KoopmanDsl.Logs.Episodes;
using KoopmanDsl.Model.Declarations;

namespace KoopmanDsl.Cli.Modelling;

/// <summary>The training logs, and what a project would declare for them.</summary>
/// <param name="Patterns">The files.</param>
/// <param name="Log">Its input columns end with the disturbances.</param>
/// <param name="Signals">The columns.</param>
/// <param name="GivenNominal">What <c>--nominal</c> says, by signal.</param>
internal sealed record TrainingData(IReadOnlyList<string> Patterns, Log Log, LoggedSignals Signals, Dictionary<int, double> GivenNominal)
{
    public DataSet Data { get; } = DataSet.Of(Log);

    /// <summary>The seconds between the samples that are kept: as given, or else as the logs show them. It reads them, once.</summary>
    public double? SampleTime => Log.Options.SampleTime ?? Log.FoundSampleTime(CancellationToken.None);

    /// <summary>A declaration that reads no data, for judging the flags first.</summary>
    public LiftingDeclaration Outline() => Declare(Signals.Columns.Select((_, i) => new Signal(Signals.Name(i), -1, 1)), sampleTime: 1);

    /// <summary>The signals about their means, or the given nominal. Gaps are reported now, since they may be why a fit fails.</summary>
    /// <param name="invocation">Where warnings go.</param>
    /// <param name="adjust">Gives the range to declare, from the one in the log and the signal's number.</param>
    public LiftingDeclaration Measure(Invocation invocation, Func<Signal, int, Signal> adjust)
    {
        var spread = SignalSpread.Of(Data, invocation.Cancellation);
        invocation.Warn(Data.GetWarnings(invocation.Cancellation).Select(warning => warning.Message));
        LiftingDeclaration lifting = Declare(Signals.Columns.Select((_, i) => adjust(Measured(i, spread[i]), i)), SampleTime);
        return lifting.System.Signals.Select(signal => signal.Mistake()?.Message).OfType<string>().FirstOrDefault() is { } mistake
            ? throw new UsageException(mistake)
            : lifting;
    }

    public Signal Rounded(Signal measured, int signal) => measured.Rounded(isNominalFixed: GivenNominal.ContainsKey(signal));

    /// <summary>The plainest lifting of these signals, with one <c>[CsvData]</c> for each pattern.</summary>
    public LiftingDeclaration Declare(IEnumerable<Signal> signals, double? sampleTime)
    {
        LogOptions log = Log.Options;
        SignalDeclaration[] declared = [.. signals.Select((signal, i) => signal.ToDeclaration() with
        {
            Column = DeclaredLogs.Column(Signals.Columns[i])!,
            Period = log.BySignal(log.Period)[i],
            ValidMin = log.BySignal(log.ValidMin)[i],
            ValidMax = log.BySignal(log.ValidMax)[i],
        })];
        (string, double)[] before =
            [.. declared.Zip(log.BySignal(log.Before)).Where(rest => rest.Second is not null).Select(r => (r.First.Name, r.Second!.Value))];
        SystemDeclaration system = new(sampleTime, [], [.. declared[Signals.Inputs]], [.. declared[Signals.Outputs]])
        {
            Disturbances = [.. declared[Signals.Disturbances]],
        };
        return new(system, 1, 1, IsLinear: false, IsState: false)
        {
            Logs = [.. Patterns.Select(pattern => DeclaredLogs.Declaration(pattern, log) with { Before = [.. before] })],
        };
    }

    private Signal Measured(int signal, SignalSpread.Statistics values)
    {
        string name = Signals.Name(signal);
        double nominal = GivenNominal.GetValueOrDefault(signal, values.Count > 0 ? values.Mean : 0);
        (double min, double max) = (Math.Min(values.Min, nominal), Math.Max(values.Max, nominal));
        double margin = min < max ? 0 : Math.Max(1, Math.Abs(nominal));
        return double.IsFinite(max - min) && double.IsFinite(nominal + margin)
            ? new(name, min - margin, max + margin, nominal)
            : throw new KoopmanException(Fault.InvalidArgument, $"The values of '{name}' overflow. Remove outliers, or use larger units.");
    }
}
