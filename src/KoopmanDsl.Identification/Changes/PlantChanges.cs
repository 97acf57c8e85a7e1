using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Logs;
using KoopmanDsl.Model.Processes;
using static KoopmanDsl.Identification.Changes.ChangeThresholds;

namespace KoopmanDsl.Identification.Changes;

/// <summary>What a log shows of a plant, beside a model of it: each path's gain and dead time, and any actuator that sticks.</summary>
internal sealed class PlantChanges
{
    private readonly Expectation _expected;
    private readonly CancellationToken _cancellation;
    private readonly ProcessLog _fitted;
    private ProcessLog _log;

    /// <param name="expected">The model.</param>
    /// <param name="log">The log.</param>
    /// <param name="stretches">The parts of its episodes that are fitted.</param>
    /// <param name="own">The log from which the model was made.</param>
    /// <param name="cancellation">Stops the fit.</param>
    public PlantChanges(
        Expectation expected, ProcessLog log, IReadOnlyList<(int, int)> stretches, ProcessLog own, CancellationToken cancellation)
    {
        (_expected, _log, _fitted, _cancellation) = (expected, log, log with { Episodes = stretches }, cancellation);
        Model = new(expected, log);
        Fits = FitsOf(Model);
        PathChange[] inService = [.. Fits.SelectMany(fit => fit.Paths())];

        // A model from two levels has the slope between them. A curved valve has it at their middle alone, so gains are compared there.
        for (int input = 0; input < expected.Inputs && expected.IsFreeRun; input++)
        {
            FitValve(input, (own.Columns[input].Min() + own.Columns[input].Max()) / 2);
        }

        Paths = [.. Fits.SelectMany(fit => fit.Paths()).Zip(inService, (path, met) => path with { GainInService = met.Gain })];
    }

    public PathChange[] Paths { get; }

    /// <summary>The model's own outputs, from the logged commands.</summary>
    public ModelOutputs Model { get; }

    /// <summary>One for each output.</summary>
    public ChangeFit[] Fits { get; private set; }

    public List<ActuatorFault> Faults { get; } = [];

    /// <summary>The scatter of errors about a straight line through each short stretch, which leaves a load out.</summary>
    public static double Scatter(double[] errors, IEnumerable<(int Start, int Length)> episodes, int stretch)
    {
        double[] variances = [.. episodes.SelectMany(run => errors.Skip(run.Start).Take(run.Length).Chunk(stretch))
            .Where(part => part.Length == stretch).Select(VarianceAboutLine).Order()];
        int quiet = (int)Math.Ceiling(QuietShare * variances.Length);
        return Math.Sqrt(variances.Take(quiet).DefaultIfEmpty(double.NaN).Average());
    }

    private static double VarianceAboutLine(double[] values)
    {
        double[] times = [.. values.Select((_, k) => (double)k)];
        (double level, double slope) = MathNet.Numerics.Fit.Line(times, values);
        return values.Select((value, k) => Math.Pow(value - level - (slope * k), 2)).Sum() / (values.Length - 2);
    }

    private ChangeFit[] FitsOf(ModelOutputs model, ChangeFit[]? near = null) => [.. _expected.Times.Select((_, output) =>
    {
        _cancellation.ThrowIfCancellationRequested();
        return new ChangeFit(_expected, _fitted, model, output, near?[output]);
    })];

    private void FitValve(int input, double pivot)
    {
        ChangeFit[] With(double[] flows, ChangeFit[]? near) => FitsOf(new(_expected, ModelOutputs.With(_log, input, flows)), near);
        var valve = new ValveSearch(_log, input, pivot, Fits, With);
        (Fits, _log) = (valve.Fits, ModelOutputs.With(_log, input, valve.Flows));
        if (valve.Band is { } band)
        {
            Faults.Add(new(input, ActuatorFaultKind.Sticks, RoundNumbers.Near(band, band / 10)));
        }
    }
}
