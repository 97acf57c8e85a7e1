using KoopmanDsl.Identification.Diagnosis;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Logs;
using KoopmanDsl.Model.Processes;
using static KoopmanDsl.Identification.Changes.ChangeThresholds;
using static KoopmanDsl.Identification.Diagnosis.DiagnosisThresholds;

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
    /// <param name="cancellation">Stops the fit.</param>
    public PlantChanges(Expectation expected, ProcessLog log, IReadOnlyList<(int, int)> stretches, CancellationToken cancellation)
    {
        (_expected, _log, _fitted, _cancellation) = (expected, log, log with { Episodes = stretches }, cancellation);
        Model = new(expected, log);
        Fits = FitsOf(Model);

        // Sticking passes for a lower gain and a longer dead time, so those are fitted again to the positions that it gives.
        for (int input = 0; input < expected.Inputs && expected.IsFreeRun; input++)
        {
            FindSticking(input);
        }
    }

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

    private void FindSticking(int input)
    {
        double[] commands = _log.Columns[input];
        (double span, double middle) = (commands.Max() - commands.Min(), (commands.Max() + commands.Min()) / 2);
        ChangeFit[] With(double[] positions, ChangeFit[]? near) => FitsOf(new(_expected, ModelOutputs.With(_log, input, positions)), near);
        static double Deviance(ChangeFit[] fits) => fits.Sum(fit => fit.Deviance);

        // Between two levels, any actuator looks straight.
        IEnumerable<(double Band, double[] Positions)> valves =
            from step in Enumerable.Range(0, commands.Distinct().Skip(2).Any() ? StickingBands : 0)
            let band = span * NarrowestBand * Math.Pow(MostBand / NarrowestBand, step / (StickingBands - 1.0))
            from share in (double[])[0, 0.5, 1]
            let positions = ActuatorSearch.Stuck(_log, input, band, share)
            where Reversals(positions) >= LeastReversals
            select (band, positions);
        if (valves.DefaultIfEmpty().MinBy(valve => valve.Band > 0 ? Deviance(With(valve.Positions, Fits)) : 0) is not { Band: > 0 } best)
        {
            return;
        }

        ChangeFit[] stuck = With(best.Positions, null);
        double needed = Deviance(stuck) + Math.Max(StickingEvidence, StickingShare * stuck.Min(fit => fit.BlockCount));
        double[] Bent(double bend) => [.. commands.Select(u => u + (bend * (u - middle) * (u - middle) / span))];
        if (Deviance(Fits) > needed && Bends.All(bend => Deviance(With(Bent(bend), null)) > needed))
        {
            (_log, Fits) = (ModelOutputs.With(_log, input, best.Positions), stuck);
            Faults.Add(new(input, ActuatorFaultKind.Sticks, RoundNumbers.Near(best.Band, best.Band / 10)));
        }
    }

    private static int Reversals(double[] positions)
    {
        int[] ways = [.. positions.Skip(1).Zip(positions, (next, position) => Math.Sign(next - position)).Where(way => way != 0)];
        return ways.Skip(1).Zip(ways).Count(pair => pair.First != pair.Second);
    }
}
