using System.Runtime.CompilerServices;
using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Design.Tracking.OptimiserThresholds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>A law's errors after one step, in half spans, at samples that lie ever further apart.</summary>
internal sealed class StepErrors
{
    /// <summary>The gap to the next sample grows by one in so many, so that a long run needs only a few hundred.</summary>
    private const int Thinning = 24;

    private readonly TrackingProblem _problem;
    private readonly Matrix<double> _slopes;
    private readonly StepTest _test;
    private readonly double[] _halfSpans;

    // For each of those samples, each tracked output's error and the samples that it stands for. Then which of them overshoots most.
    private readonly List<double> _errors = [], _weights = [];
    private readonly int _worst;
    private readonly double _perStep, _blur;

    /// <param name="problem">The design.</param>
    /// <param name="slopes">The plant.</param>
    /// <param name="law">The law.</param>
    /// <param name="test">The step.</param>
    /// <param name="longest">The samples in which the loop must come to rest.</param>
    /// <param name="size">The error beside which others are negligible. Null is the largest, as suits a set point's step.</param>
    public StepErrors(TrackingProblem problem, Matrix<double> slopes, LocalLaw law, StepTest test, int longest, double? size = null)
    {
        (_problem, _slopes, _test) = (problem, slopes, test);
        _halfSpans = [.. problem.Increments.Tracked.Select(output => problem.HalfSpans[output])];
        var response = StepResponse.Of(problem.Increments, slopes, law, test, longest);
        Length = response.Errors[0].Count;
        for (int k = 0; k < Length; k += Gap(k))
        {
            for (int i = 0; i < _halfSpans.Length; i++)
            {
                _errors.Add(response.Errors[i][k] / _halfSpans[i]);
                _weights.Add(Gap(k));
            }
        }

        int main = Enumerable.Range(0, _halfSpans.Length).MaxBy(i => Math.Abs(_errors[i]));
        _perStep = _errors[main] == 0 ? 0 : -1 / _errors[main];
        _worst = Enumerable.Range(0, _errors.Count / _halfSpans.Length).Select(k => (k * _halfSpans.Length) + main)
            .MaxBy(i => _perStep * _errors[i]);
        Peak = _errors.Max(Math.Abs);
        _blur = Blur * (size ?? Peak);
        Sum = response.HasSettled
            ? _errors.Select((error, i) => _weights[i] * (double.Hypot(error, _blur) - _blur)).Sum()
            : double.PositiveInfinity;
    }

    public int Length { get; }

    public double Peak { get; }

    /// <summary>The summed absolute error. It is infinite if the loop does not come to rest.</summary>
    public double Sum { get; }

    /// <summary>As a share of the step of the set point.</summary>
    public double Overshoot => _perStep * _errors[_worst];

    /// <summary>The gradient of <see cref="Sum"/>, a curvature for it by reweighted least squares, and the overshoot's gradient.</summary>
    /// <param name="nudged">The law, moved a little along each direction.</param>
    /// <param name="nudge">How far.</param>
    public (double[] Gradient, Matrix<double> Hessian, double[] Overshoot) Linearise(LocalLaw[] nudged, double nudge)
    {
        Matrix<double> changes = Changes(nudged, nudge);
        double[] gradient = new double[nudged.Length], overshoot = new double[nudged.Length];
        for (int i = 0; i < _errors.Count; i++)
        {
            VectorOps.AddScaled(_weights[i] * _errors[i] / double.Hypot(_errors[i], _blur), changes.ColumnSpan(i), gradient);
        }

        double Stiffness(int i)
        {
            double size = double.Hypot(_errors[i], _blur);
            return _weights[i] / size * double.Lerp(_blur * _blur / (size * size), 1, Reweighting);
        }

        Matrix<double> hessian = Linear.Gram(
            nudged.Length, _errors.Count, (i, row) => VectorOps.Multiply(Math.Sqrt(Stiffness(i)), changes.ColumnSpan(i), row));
        VectorOps.Multiply(_perStep, changes.ColumnSpan(_worst), overshoot);
        return (gradient, hessian, overshoot);
    }

    private static int Gap(int sample) => 1 + (sample / Thinning);

    /// <summary>The derivative of each error (a column) along each direction (a row).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Matrix<double> Changes(LocalLaw[] nudged, double nudge)
    {
        Matrix<double> changes = Linear.Zeros(nudged.Length, _errors.Count);
        for (int first = 0; first < nudged.Length; first += StepRun.Width)
        {
            LocalLaw[] laws = nudged[first..Math.Min(first + StepRun.Width, nudged.Length)];
            var run = new StepRun(_problem.Increments, _slopes, laws, _test);
            for (int k = 0, next = 0, column = 0; column < _errors.Count; k++, run.Advance())
            {
                for (int i = 0; k == next && i < _halfSpans.Length; i++, column++)
                {
                    Span<double> derivatives = changes.ColumnSpan(column)[first..];
                    for (int lane = 0; lane < laws.Length; lane++)
                    {
                        derivatives[lane] = ((run.Error(i)[lane] / _halfSpans[i]) - _errors[column]) / nudge;
                    }
                }

                next += k == next ? Gap(k) : 0;
            }
        }

        return changes;
    }
}
