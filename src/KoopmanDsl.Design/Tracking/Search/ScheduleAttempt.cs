using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Verification.Tracking;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using static KoopmanDsl.Design.Tracking.LawThresholds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>Tries for a proven law over one box.</summary>
internal sealed class ScheduleAttempt
{
    private readonly TrackingProblem _problem;
    private readonly SlopeSet _set;
    private readonly ScheduleGrid _grid;

    // At each knot, the sign that integral action must have. No one law can serve both.
    private readonly int[] _signs;

    public ScheduleAttempt(TrackingProblem problem, SlopeSet nominal, SlopeSet set)
    {
        (_problem, _set, _grid, Tuner) = (problem, set, set.Grid, new(problem, nominal, set));
        _signs = [.. set.Knots.Select(plant => GainSign(problem.Increments, plant.Slopes))];
    }

    public ScheduleTuner Tuner { get; }

    /// <summary>The first scheduling variable along which the gain is known to have both signs.</summary>
    public int? Reversal => _grid.Axes
        .Where((_, a) => Enumerable.Range(0, _grid.Knots)
            .Where(knot => Tuner.Tunings[knot] is not null)
            .GroupBy(knot => knot - (_grid.Position(knot, a) * _grid.Stride(a)))
            .Any(line => line.DistinctBy(knot => _signs[knot]).Count() > 1))
        .Select(axis => (int?)axis.Entry)
        .FirstOrDefault();

    /// <summary>
    /// The ranges of a smaller box that leaves out the knots with no good law. Empty if none is left; null if this box will do.
    /// </summary>
    public (double Low, double High)[]? BetterBox()
    {
        int[] all = [.. Enumerable.Range(0, _grid.Knots)];
        double[] errors = [.. all.Select(Tuner.Error)];
        double usual = errors.Where(double.IsFinite).Median();
        int[] tuned = [.. all.Where(k => Tuner.Tunings[k] is { } tuning && (errors[k] <= Sluggish * usual || !IsCautious(tuning.Figures)))];
        int[] withinLimits = [.. tuned.Where(knot => Tuner.Tunings[knot]!.Limits == _problem.Limits)];
        if (withinLimits.Length == all.Length && _signs.Distinct().Count() == 1)
        {
            return null;
        }

        (ScheduleGrid? box, int windows) = Largest(withinLimits);
        if (windows < (1 - SparedShare) * _problem.Windows.All.Count)
        {
            if (tuned.Length == all.Length && _signs.Distinct().Count() == 1)
            {
                return null;
            }

            (box, _) = Largest(tuned);
        }

        return [.. box?.Axes.Select(axis => (axis.Low, axis.High)) ?? []];
    }

    /// <param name="reversal">An entry along which the gain changes sign beyond this box.</param>
    public ProvenLaw? Prove(int? reversal)
    {
        foreach (double slowing in Slowings)
        {
            if (Tuner.Smooth(slowing) is not var (schedule, figures))
            {
                continue;
            }

            var prover = new LawProver(_problem, _set, schedule, figures);
            if (prover.Prove(Bare(reversal)) is var (law, proof, margin))
            {
                double[][] points = [.. _problem.Windows.Inside(_grid).Select(sample => _grid.Project(sample.Window))];
                double error = points.Where((_, i) => i % ((points.Length / 12) + 1) == 0).DefaultIfEmpty(_grid.Point(0))
                    .Average(point => Math.Log(new StepTrials(_problem, _set.At(point).Slopes).Error(schedule.At(point))));
                return new(
                    law,
                    proof,
                    schedule,
                    reversal,
                    IsSlowed: slowing > 0,
                    IsCautious: 2 * figures.Count(IsCautious) > figures.Length,
                    Coverage: (points.Length + 1.0) / (_problem.Windows.All.Count + 1),
                    RateMargin: margin,
                    Error: error + (RobustnessPrice * figures.Average(f => f.Robustness)));
            }

            if (figures.Max(f => f.Robustness) < SlowingHelps)
            {
                break;
            }
        }

        return null;
    }

    private bool IsCautious(LoopFigures figures) => figures.Robustness > CautiousShare * _problem.Limits.Robustness;

    /// <summary>
    /// That of the determinant which ties the inputs, and outputs that are only read, at rest. 0 if there are spare inputs.
    /// </summary>
    private static int GainSign(Increments increments, Matrix<double> slopes)
    {
        Matrix<double> rest = increments.Rest(slopes);
        int[] free = [.. Enumerable.Range(0, rest.ColumnCount).Where(j => !increments.Tracked.Contains(j - increments.Window.Inputs))];
        return free.Length > rest.RowCount ? 0
            : Matrix<double>.Build.DenseOfColumnVectors(free.Select(j => rest.Column(j))).Determinant() > 0 ? 1 : -1;
    }

    /// <summary>Of the boxes between these knots that have one sign throughout, the one that holds the most windows.</summary>
    private (ScheduleGrid? Box, int Windows) Largest(int[] good)
    {
        int[] axes = [.. Enumerable.Range(0, _grid.Axes.Count)];
        int Along(int knot, int axis) => _grid.Position(knot, axis);
        return (from first in good
                from last in good
                where first < last && axes.All(a => Along(first, a) < Along(last, a))
                where Enumerable.Range(first, last - first + 1)
                    .Where(knot => axes.All(a => Along(first, a) <= Along(knot, a) && Along(knot, a) <= Along(last, a)))
                    .All(knot => good.Contains(knot) && _signs[knot] == _signs[first])
                let box = new ScheduleGrid([.. axes.Select(a =>
                    _grid.Axes[a] with { Low = _grid.Point(first)[a], Cells = Along(last, a) - Along(first, a) })])
                select ((ScheduleGrid?)box, _problem.Windows.Inside(box).Count())).DefaultIfEmpty().MaxBy(choice => choice.Item2);
    }

    /// <summary>The law's limits and set points, before it has gains.</summary>
    private TrackingLaw Bare(int? reversal) => new(
        _problem.Window,
        [.. _problem.Spec.Lifting.Inputs.Select((input, i) => Limits(input, i, reversal))],
        [.. _problem.Increments.Tracked.Select(SetPoints)],
        [],
        [],
        [],
        []);

    /// <summary>An input along which the gain changes sign is kept from crossing over, because it would never come back.</summary>
    private Actuator Limits(Signal input, int index, int? reversal)
    {
        if (_grid.Axes.FirstOrDefault(a => a.Entry == reversal && a.Entry == _problem.Window.Entry(index, 0)) is not { } axis)
        {
            return new(input.Min, input.Max, input.Nominal);
        }

        (WindowSignal signal, (double low, double high)) = (_problem.Window.Signals[index], _problem.Windows.Range(axis.Entry));
        double cut = Math.Max(axis.Low - low, high - axis.High) / 2;
        double min = axis.Low - low >= cut ? signal.ToUser(axis.Low) : input.Min,
            max = high - axis.High >= cut ? signal.ToUser(axis.High) : input.Max;
        (min, max) = min < input.Max && max > input.Min ? (Math.Max(min, input.Min), Math.Min(max, input.Max)) : (input.Min, input.Max);
        return new(min, max, Math.Clamp(input.Nominal, min, max));
    }

    /// <summary>Where the output was while s was in the box, as far as its declared range allows.</summary>
    private TrackedOutput SetPoints(int output)
    {
        (int signal, Signal declared) = (_problem.Window.Drivers + output, _problem.Spec.Lifting.Outputs[output]);
        LoggedWindows windows = _problem.Windows;
        (double low, double high) = _grid.Axes.FirstOrDefault(axis => axis.Entry == _problem.Window.Entry(signal, 0)) is { } axis
            ? (axis.Low, axis.High)
            : LoggedWindows.Range(
                windows.Inside(_grid).DefaultIfEmpty(windows.All[0]).Select(sample => windows.Log.Next(sample.Row, output)));
        (low, high) = (_problem.Window.Signals[signal].ToUser(low), _problem.Window.Signals[signal].ToUser(high));

        // A declared range of a whole turn excludes no angle, in whichever turn the log has it.
        return declared.Min < high && declared.Max > low && !(declared.Max - declared.Min >= declared.Period)
            ? new(output, Math.Max(low, declared.Min), Math.Min(high, declared.Max))
            : new(output, low, high);
    }
}
