using KoopmanDsl.Logs;
using KoopmanDsl.Logs.Flaws;
using KoopmanDsl.Optimization.Fitting;
using static KoopmanDsl.Identification.Diagnosis.DiagnosisThresholds;

namespace KoopmanDsl.Identification.Diagnosis;

/// <summary>
/// The inputs at which an integrating plant rests. A wrong nominal is lost in the noise of one step, but the plant sums it.
/// </summary>
internal sealed class SummedImbalance
{
    private readonly (int Output, SlowFit Fit)[] _integrators = [];
    private readonly double[] _means;
    private readonly int _rows;

    public SummedImbalance(LongestRun run)
    {
        var sketch = new Sketch(run.Inputs, run.Signals.Length - run.Inputs);
        for (int row = 0; row < run.Rows; row++)
        {
            sketch.Add(Array.ConvertAll(run.Signals, signal => signal[row]), row);
        }

        (_means, _rows) = (run.Means, run.Rows);
        if (sketch.Rows >= FlawThresholds.FewestTrendRows && run.Inputs > 0)
        {
            _integrators = [.. Enumerable.Range(0, sketch.Outputs).Select(output => (output, Fit: new SlowFit(sketch, output)))
                .Where(o => o.Fit.Integrates)];
        }
    }

    /// <summary>
    /// The inputs nearest to their nominal that hold every integrating output, or null if the nominal does so well enough.
    /// </summary>
    public double[]? HoldingInputs(LiftingSpec lifting)
    {
        double[] rises = [.. _integrators.Select(integrator => Rise(integrator.Fit, lifting))];
        static double Chance(SlowFit fit) => Math.Max(SummedErrors * fit.SumError, LeastSummedRise * fit.Deviation);
        if (!_integrators.Zip(rises).Any(o => Math.Abs(o.Second) > Chance(o.First.Fit)))
        {
            return null;
        }

        var balance = new LeastSquares(lifting.Inputs.Count, 1);
        foreach (((_, SlowFit fit), double rise) in _integrators.Zip(rises))
        {
            balance.Add(fit.SumGains, [-rise]);
        }

        double[] units = [.. lifting.Inputs.Select(input => 1 / (input.Max - input.Min))];
        double[] moves = new Regression(balance.Factor(), [.. Enumerable.Range(0, units.Length)], units).Coefficients([units.Length])[0];

        // To the digits at which the sum over the run is lost in the error.
        double Doubt(int i) => Math.Min(5 * _integrators.Min(o => o.Fit.SumError / Math.Abs(o.Fit.SumGains[i])), LeastShift / units[i]);
        return [.. lifting.Inputs.Select((input, i) => RoundNumbers.Shortest(input.Nominal + moves[i], Doubt(i)))];
    }

    public string? Describe(LiftingSpec lifting)
    {
        if (HoldingInputs(lifting) is not { } inputs)
        {
            return null;
        }

        (int output, SlowFit fit) = _integrators.MaxBy(o => Math.Abs(Rise(o.Fit, lifting)) / o.Fit.Deviation);
        return $"The operating point is no equilibrium: '{lifting.Outputs[output].Name}' integrates, and under the nominal input "
            + Invariant($"it moves by {Rise(fit, lifting):G3} in {_rows} samples. The input ")
            + string.Join(", ", lifting.Inputs.Zip(inputs, (input, value) => Invariant($"{input.Name} = {value:G8}")))
            + " would make it one. Set that as the Nominal (--nominal).";
    }

    private double Rise(SlowFit fit, LiftingSpec lifting) =>
        fit.SumRise + lifting.Inputs.Select((input, i) => fit.SumGains[i] * (input.Nominal - _means[i] - fit.InputMean(i))).Sum();
}
