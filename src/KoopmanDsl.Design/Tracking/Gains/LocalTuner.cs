using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Design.Tracking.LawThresholds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>The fastest law at one point.</summary>
/// <param name="Damping">The decimal logarithm of q.</param>
/// <param name="Effort">That of r.</param>
/// <param name="Gains">K.</param>
/// <param name="Figures">Its figures.</param>
/// <param name="Limits">Those that it keeps: the problem's, or the least that this plant allows.</param>
internal sealed record Tuning(double Damping, double Effort, Matrix<double> Gains, LoopFigures Figures, LoopFigures Limits);

/// <summary>Finds and judges laws at one value of s.</summary>
/// <param name="problem">The design.</param>
/// <param name="nominal">The slopes from which a law is made.</param>
/// <param name="set">The plants on which it is judged.</param>
/// <param name="point">s.</param>
internal sealed class LocalTuner(TrackingProblem problem, SlopeSet nominal, SlopeSet set, double[] point)
{
    private const int Rungs = 28;

    private readonly Dictionary<double, Tuning?> _tunings = [];
    private readonly OptimalGains _optimal = new(problem, nominal.At(point).Slopes);

    public double[] Point => point;

    public LocalPlant Plant { get; } = set.At(point);

    public StepTrials Steps => field ??= new(problem, Plant.Slopes);

    private LoopAssessment Assessment => field ??= new(problem, problem.Spectrum, set, point);

    public Matrix<double>? Gains(double damping, double effort)
    {
        problem.BeginTrial();
        return _optimal.Solve(Math.Pow(10, damping), Math.Pow(10, effort));
    }

    /// <param name="gains">K.</param>
    /// <param name="isOptimal">An optimal law is known to stabilise the slopes that it was made from.</param>
    public LoopFigures Judge(Matrix<double>? gains, bool isOptimal) =>
        gains is not null && ((isOptimal && nominal == set) || problem.Increments.Closed(Plant.Slopes, gains).A.SpectralRadius() < 1)
            ? Assessment.Of(gains)
            : LoopFigures.Unstable;

    /// <summary>The law of least effort that keeps the limits. Null if none is robust enough for a proof.</summary>
    /// <param name="damping">The decimal logarithm of q.</param>
    /// <remarks>
    /// Noise falls steadily as the effort rises, but the sensitivity can rise and fall again. So the search starts where the noise is just
    /// low enough, and climbs.
    /// </remarks>
    public Tuning? Fastest(double damping) =>
        _tunings.TryGetValue(damping, out Tuning? known) ? known : _tunings[damping] = Search(damping);

    private Tuning? Search(double damping)
    {
        Dictionary<double, LoopFigures> seen = [];
        LoopFigures At(double effort) =>
            seen.TryGetValue(effort, out LoopFigures figures) ? figures : seen[effort] = Judge(Gains(damping, effort), isOptimal: true);
        LoopFigures limits = problem.Limits;
        bool Keeps(double effort) => At(effort).Excess(limits) <= 1;
        bool IsQuiet(double effort) => !(At(effort).Noise > limits.Noise && double.IsFinite(At(effort).Noise));
        double lowest = LeastEffort + Math.Max(damping, 0), highest = lowest + (Rungs * EffortRung);
        IEnumerable<double> Ladder(double from) =>
            Enumerable.Range(0, Rungs + 1).Select(i => from + (i * EffortRung)).TakeWhile(e => e <= highest);
        double quiet = IsQuiet(lowest) ? lowest : Lowered(highest, (highest - lowest) / 2, lowest, IsQuiet);
        double good = Ladder(quiet).FirstOrDefault(Keeps, double.NaN);
        if (double.IsNaN(good))
        {
            if (Eased(limits, [.. Ladder(lowest).Select(At)]) is not { } eased)
            {
                return null;
            }

            (limits, quiet) = (eased, lowest);
            good = seen.Keys.Where(Keeps).Min();
        }

        good = Lowered(good, EffortRung / 2, quiet, Keeps);
        (Matrix<double> gains, LoopFigures found) = (Gains(damping, good)!, At(good));

        // Where moves cost next to nothing, the effort can rise a long way without changing the law. Its neighbours need to know that.
        while (good < highest && Gains(damping, good + EffortRung) is { } next && (next - gains).Size() < SameGains * gains.Size()
            && Keeps(good + EffortRung))
        {
            good += EffortRung;
        }

        return new(damping, good, gains, found, limits);
    }

    /// <summary>Bisects down from an effort that passes a test.</summary>
    private static double Lowered(double effort, double step, double floor, Func<double, bool> passes)
    {
        for (; step > FinestEffort; step /= 2)
        {
            effort -= effort - step >= floor && passes(effort - step) ? step : 0;
        }

        return effort;
    }

    /// <summary>
    /// Raises each limit that no law keeps to a little above the least figure, among the laws that keep the earlier ones.
    /// </summary>
    private static LoopFigures? Eased(LoopFigures limits, LoopFigures[] laws)
    {
        double Ease(double limit, Func<LoopFigures, double> figure, double floor)
        {
            double least = laws.Min(figure), eased = least <= limit ? limit : floor + (Easing * (least - floor));
            laws = [.. laws.Where(law => figure(law) <= eased)];
            return eased;
        }

        laws = [.. laws.Where(law => law.Robustness <= EasedRobustness && double.IsFinite(law.Excess(limits)))];
        return laws.Length == 0 ? null : new(
            Math.Min(Ease(limits.Robustness, law => law.Robustness, 0), EasedRobustness),
            Ease(limits.Noise, law => law.Noise, 0),
            Ease(limits.Sensitivity, law => law.Sensitivity, 1),
            Ease(limits.Complementary, law => law.Complementary, 1));
    }
}
