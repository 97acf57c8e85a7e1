using KoopmanDsl.Identification.Prediction;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Optimization.Fitting;
using KoopmanDsl.Optimization.Matrices;

namespace KoopmanDsl.Identification.Diagnosis;

/// <summary>Finds equilibria of a predictor with constant terms, by Newton's method. Signals count inputs first, then outputs.</summary>
internal sealed class RestPoints(FactoredData data, Predictor predictor, double[] offsets)
{
    /// <summary>A signal's RMS distance from its nominal, or 1 if it never leaves it.</summary>
    public double Scale(int signal) => data.Spread[signal].Rms > 0 ? data.Spread[signal].Rms : 1;

    /// <summary>The deviations of some signals at which the model rests, with the others at their nominal. Or null.</summary>
    public double[]? Find(int first, int count)
    {
        double[] signals = new double[data.Regressors.Layout.Inputs + offsets.Length];
        double start = VectorOps.Norm(Drift(signals));
        for (int iteration = 0; count > 0 && iteration < 30; iteration++)
        {
            double[] drift = Drift(signals);
            if (VectorOps.Norm(drift) <= (1e-8 * start) + 1e-14)
            {
                return signals[first..(first + count)];
            }

            double[][] slopes = [.. Enumerable.Range(first, count).Select(signal => Slope(signals, signal, drift))];
            if (!slopes.All(slope => VectorOps.Norm(slope) < 1e100))
            {
                break;
            }

            var newton = new LeastSquares(count, 1);
            foreach ((int i, double value) in drift.Index())
            {
                newton.Add([.. slopes.Select(slope => slope[i])], [-value]);
            }

            double[] step = new Regression(newton.Factor(), [.. Enumerable.Range(0, count)]).Coefficients([count])[0];
            VectorOps.AddScaled(1, step, signals.AsSpan(first));
            if (Enumerable.Range(first, count).Any(signal => Math.Abs(signals[signal]) > 1000 * Scale(signal)))
            {
                break;
            }
        }

        return null;
    }

    private double[] Slope(double[] signals, int signal, double[] drift)
    {
        double[] moved = [.. signals];
        double step = 1e-6 * Scale(signal);
        moved[signal] += step;
        return [.. Drift(moved).Select((value, i) => (value - drift[i]) / step)];
    }

    // How far each output moves in one step from a window of constant signals, relative to its size.
    private double[] Drift(double[] signals)
    {
        WindowLayout layout = data.Regressors.Layout;
        int m = layout.Inputs;
        double[] window = [.. Enumerable.Range(0, layout.Size).Select(layout.Entry).Select(e => signals[e.Signal + (e.IsInput ? 0 : m)])];
        double[] next = new double[layout.Outputs];
        predictor.Predict(window, signals.AsSpan(0, m), next);
        return [.. next.Select((value, i) => (value + offsets[i] - signals[m + i]) / Scale(m + i))];
    }
}
