using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Matrices;
using KoopmanDsl.Verification.Tracking;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using static KoopmanDsl.Design.Tracking.SlopeThresholds;
using static KoopmanDsl.Identification.Processes.ProcessThresholds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>The slopes of a model with learned curves, by the signals as they are. A PID acts on those, so its proof needs them.</summary>
/// <remarks>
/// By the chain rule, each slope gains the factor g′ of its entry's signal over g′ of its output. As far as s settles those factors they
/// are part of J(s), and their scatter over the calm windows of the log is added to W.
/// </remarks>
/// <param name="curved">The slopes in the model's own window.</param>
/// <param name="windows">The log's, without the curves.</param>
internal sealed class StraightSlopes(SlopeEvidence curved, LoggedWindows windows) : SlopeEvidence(curved.Model)
{
    public override bool IsLinear => false;

    private ProcessWindow Window => Model.Window;

    /// <summary>That of each entry's signal.</summary>
    private OutputCurve?[] Curves => field ??= [.. Enumerable.Range(0, Window.Size).Select(i => Window.Signals[SignalOf(i)].Curve)];

    private double[][] Calm => field ??= [.. windows.Calm.Select(sample => sample.Window)];

    /// <summary>g′ of each entry, at each calm window.</summary>
    private double[][] Stretches => field ??= [.. Calm.Select(window => window.Select((value, i) => Stretch(i, value)).ToArray())];

    public override double Unexplained(int[] entries)
    {
        int[] newest = [.. Window.Signals.Select((_, signal) => Window.Entry(signal, 0))];
        double Variation(int entry) => Stretches.Select(stretches => Math.Log(stretches[entry])).PopulationVariance();
        double ofCurves = newest.Except(entries).Sum(Variation) / (newest.Sum(Variation) + LeastVariation);
        return curved.IsLinear ? ofCurves : (ofCurves + curved.Unexplained(entries)) / 2;
    }

    public override SlopeSet? Over(ScheduleGrid grid)
    {
        double[] Bent(IEnumerable<double> point) => [.. grid.Axes.Zip(point, (axis, value) => Curves[axis.Entry]?.Apply(value) ?? value)];
        (double[] low, double[] high) = (Bent(grid.Axes.Select(axis => axis.Low)), Bent(grid.Axes.Select(axis => axis.High)));
        ScheduleGrid bent = new([.. grid.Axes.Select((axis, a) => GridAxis.Over(axis.Entry, low[a], high[a], axis.Cells))]);
        if (curved.Over(bent) is not { } set)
        {
            return null;
        }

        double[][] weights = [.. grid.Points.Select(point => GradientSlopes.Nearness(Calm, grid, point))];
        double[][] atKnots = [.. grid.Points.Select((point, knot) => StretchesAt(grid, point, weights[knot]))];
        double[] Between(double[] window, int output)
        {
            double[] factors = new double[Window.Size];
            foreach ((int knot, double weight) in grid.Around(grid.Project(window)))
            {
                VectorOps.AddScaled(weight, Factors(atKnots[knot], output), factors);
            }

            return factors;
        }

        // A window beyond the box counts only for the signals that s does not settle.
        double[][] inBox = [.. Calm.Select(window => Clamped(grid, window))];
        double[][][] scatter = [.. Enumerable.Range(0, Window.Outputs).Select(output => inBox.Select(window =>
            Factors([.. window.Select((value, i) => Stretch(i, value))], output).Zip(Between(window, output), (own, smooth) => own - smooth)
                .ToArray()).ToArray())];
        return new(grid, [.. grid.Points.Select((point, knot) => Straight(set.At(Bent(point)), atKnots[knot], scatter, weights[knot]))]);
    }

    private int SignalOf(int entry) => Enumerable.Range(0, Window.Signals.Count).First(s => Window.RegistersOf(s).Contains(entry));

    /// <summary>Over a little to either side, since one segment's slope is rough.</summary>
    private double Stretch(int entry, double value) => Curves[entry] is { } curve
        ? (curve.Apply(value + CurveReach) - curve.Apply(value - CurveReach)) / (2 * CurveReach)
        : 1;

    private double OfOutput(double[] stretches, int output) => stretches[Window.Entry(Window.Drivers + output, 0)];

    private double[] Factors(double[] stretches, int output) => [.. stretches.Select(stretch => stretch / OfOutput(stretches, output))];

    /// <summary>The window with each signal of s moved, as a whole, to the nearest point of the box.</summary>
    private double[] Clamped(ScheduleGrid grid, double[] window)
    {
        double[] moved = [.. window];
        foreach (GridAxis axis in grid.Axes)
        {
            double shift = Math.Clamp(window[axis.Entry], axis.Low, axis.High) - window[axis.Entry];
            Array.ForEach(Window.RegistersOf(SignalOf(axis.Entry))[..Window.Delay], entry => moved[entry] += shift);
        }

        return moved;
    }

    /// <summary>g′ of each entry at rest: that at the point for a signal of s, and the mean near it for any other.</summary>
    private double[] StretchesAt(ScheduleGrid grid, double[] point, double[] weights) => [.. Curves.Select((_, entry) =>
    {
        int newest = Window.Entry(SignalOf(entry), 0), axis = grid.Axes.ToList().FindIndex(along => along.Entry == newest);
        return axis >= 0 ? Stretch(newest, point[axis]) : Stretches.Zip(weights, (stretches, weight) => weight * stretches[newest]).Sum();
    })];

    private LocalPlant Straight(LocalPlant plant, double[] stretches, double[][][] scatter, double[] weights)
    {
        double[][] factors = [.. scatter.Select((_, output) => Factors(stretches, output))];
        Matrix<double> Spread(int output)
        {
            Matrix<double> ofFactors = Linear.Gram(
                Window.Size, weights.Length, (k, row) => VectorOps.Multiply(Math.Sqrt(weights[k]), scatter[output][k], row));
            return GradientSlopes.Definite(
                plant.Spreads[output].Congruent(Linear.Diagonal(factors[output]))
                + (Deviations * Deviations * ofFactors.Congruent(Linear.Diagonal(plant.Slopes.Row(output)))));
        }

        return new(
            plant.Slopes.MapIndexed((output, entry, slope) => slope * factors[output][entry]),
            [.. factors.Select((_, output) => Spread(output))],
            [.. plant.Multipliers.Select((tau, output) => tau * Math.Pow(OfOutput(stretches, output), 2))],
            [.. plant.Noise.Select((noise, output) => noise / OfOutput(stretches, output))]);
    }
}
