using KoopmanDsl.Model.Processes;
using KoopmanDsl.Verification.Tracking;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using static KoopmanDsl.Design.Tracking.OptimiserThresholds;
using static KoopmanDsl.Design.Tracking.SlopeThresholds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>The slopes of a window's learned curves that a PID meets at one value of s.</summary>
internal static class CurveSlopes
{
    /// <summary>Each signal's slope, for a weak loop and a strong one. There is one case where s settles them all.</summary>
    public static IEnumerable<double[]?> At(LoggedWindows logged, ScheduleGrid grid, double[] point)
    {
        ProcessWindow window = logged.Log.Window;
        double[][] near = [.. logged.Calm.Select(sample => sample.Window)
            .OrderBy(entries => Distance.Euclidean(grid.Project(entries), point))
            .Take(1 + (logged.Calm.Count / grid.Knots))];
        double Slope(WindowSignal signal, int i, double strength)
        {
            if (signal.Curve is not { } curve)
            {
                return 1;
            }

            int axis = grid.Axes.ToList().FindIndex(along => along.Entry == window.Entry(i, 0));
            IEnumerable<double> values = axis >= 0 ? [point[axis]] : near.Select(entries => entries[window.Entry(i, 0)]);
            return values.Select(value => Mean(curve, value)).Quantile(i < window.Inputs ? strength : 1 - strength);
        }

        double[] Case(double strength) => [.. window.Signals.Select((signal, i) => Slope(signal, i, strength))];
        (double[] weak, double[] strong) = (Case(RareSlopes), Case(1 - RareSlopes));
        return weak.SequenceEqual(strong) ? [weak] : [weak, strong];
    }

    private static double Mean(OutputCurve curve, double value) =>
        2 * CurveReach / (curve.Invert(value + CurveReach) - curve.Invert(value - CurveReach));
}
