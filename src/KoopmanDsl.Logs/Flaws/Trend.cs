using KoopmanDsl.Logs.Episodes;
using KoopmanDsl.Logs.Files;
using KoopmanDsl.Optimization.Fitting;
using static KoopmanDsl.Logs.Flaws.FlawThresholds;

namespace KoopmanDsl.Logs.Flaws;

/// <summary>The steady drift of each output of a run, beyond what the inputs explain.</summary>
/// <param name="Centre">The position at which nothing is taken off, so that the mean stays.</param>
/// <param name="Slopes">For each output, per unit of position.</param>
internal sealed record Trend(double Centre, double[] Slopes)
{
    /// <exception cref="KoopmanException">The run is too short.</exception>
    public static Trend Of(Sketch? sketch, LogFile file)
    {
        if (!(sketch?.Rows >= FewestTrendRows))
        {
            throw new KoopmanException(
                Fault.TooFewRows,
                Invariant($"{file.Name} has fewer than {FewestTrendRows} samples, too few to tell a drift from a transient. ")
                + "Record more, or leave out Detrend (--detrend).");
        }

        // The ramp of an integrator is its inputs' doing.
        SlowFit[] fits = [.. Enumerable.Range(0, sketch.Outputs).Select(output => new SlowFit(sketch, output))];
        return new(
            fits[0].Centre, [.. fits.Select(fit => !fit.Integrates && double.IsFinite(fit.Rise / fit.Span) ? fit.Rise / fit.Span : 0)]);
    }

    /// <summary>
    /// The rise of an output over the run, if it clearly drifts: by a good part of its spread, and by far more than it wanders.
    /// </summary>
    public static double? Drift(Sketch sketch, int output) =>
        sketch.Rows >= FewestTrendRows && KeepsMoving(sketch) && new SlowFit(sketch, output) is { Integrates: false } fit
        && fit.RampError < RampGain * fit.Error
        && Math.Abs(fit.Rise) > Math.Max(LeastRise * fit.Deviation, Math.Max(RiseOverError * fit.RampError, RiseOverWander * fit.Wander))
        && ShowsInOneStep(sketch, output)
            ? fit.Rise
            : null;

    public IEnumerable<RowBlock> Remove(IEnumerable<RowBlock> blocks)
    {
        foreach (RowBlock block in blocks)
        {
            for (int row = 0; row < block.Count; row++)
            {
                for (int output = 0; output < Slopes.Length; output++)
                {
                    block.Values(row)[block.Inputs + output] -= Slopes[output] * (block.Position(row) - Centre);
                }
            }

            yield return block;
        }
    }

    // After one step or one pulse, a ramp may as well be the plant's own slow answer to it.
    private static bool KeepsMoving(Sketch sketch) => Enumerable.Range(0, sketch.Inputs).Any(input =>
        Enumerable.Range(1, sketch.Rows - 1).Where(row => sketch[input][row] != sketch[input][row - 1])
            .DistinctBy(row => 4 * row / sketch.Rows).Count() >= MovingQuarters);

    // Dickey and Fuller's test. A walk, or the slow mode of a plant, may look like a ramp, but no ramp helps to predict its next step.
    private static bool ShowsInOneStep(Sketch sketch, int output)
    {
        const int Order = 3;
        int[] signals = [.. Enumerable.Range(0, sketch.Inputs), sketch.Inputs + output];
        int count = (signals.Length * (Order + 1)) + 1;
        var fit = new SmallFit(count);
        double[] row = new double[count + 1];
        for (int k = Order; k < sketch.Rows; k++)
        {
            for (int i = 0; i < count - 1; i++)
            {
                IReadOnlyList<double> signal = sketch[signals[i % signals.Length]];
                row[i] = signal[k - Order + (i / signals.Length)] - signal[0];
            }

            (row[^1], row[^2], row[^3]) = (row[^3], k, 1);
            fit.Add(row);
        }

        return fit.Rows * (Math.Pow(fit.Solve(count - 1).Rms / fit.Solve().Rms, 2) - 1) > SixSigma;
    }
}
