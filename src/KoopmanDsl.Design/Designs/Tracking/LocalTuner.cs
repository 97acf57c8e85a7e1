using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design.Designs.Tracking;

/// <summary>The fastest law at one point.</summary>
/// <param name="Effort">The decimal logarithm of r.</param>
/// <param name="Gains">K.</param>
/// <param name="Limits">Those that it keeps: the problem's, or the least that this plant allows.</param>
internal sealed record Tuning(double Effort, Matrix<double> Gains, LoopFigures Limits);

/// <summary>Finds and judges laws at one value of s.</summary>
/// <param name="problem">The design.</param>
/// <param name="nominal">The slopes from which a law is made.</param>
/// <param name="set">The plants on which it is judged.</param>
/// <param name="point">s.</param>
internal sealed class LocalTuner(TrackingProblem problem, SlopeSet nominal, SlopeSet set, double[] point)
{
    /// <summary>The most that a proof can bear, with room for its margins.</summary>
    public const double HighestRobustness = 0.93;

    private const double LeastEffort = -3, MostEffort = 10, Rung = 0.5;

    private static readonly LoopFigures Unstable = new(double.PositiveInfinity, double.PositiveInfinity, double.PositiveInfinity, double.PositiveInfinity);

    private readonly OptimalGains _optimal = new(problem, nominal.At(point).Slopes);

    public double[] Point => point;

    public LocalPlant Plant { get; } = set.At(point);

    public StepTrials Steps => field ??= new(problem, Plant.Slopes);

    private LoopAssessment Assessment => field ??= new(problem, problem.Spectrum, set, point);

    public Matrix<double>? Gains(double damping, double effort)
    {
        problem.Cancellation.ThrowIfCancellationRequested();
        return _optimal.Solve(damping, Math.Pow(10, effort));
    }

    /// <param name="gains">K.</param>
    /// <param name="isOptimal">An optimal law is known to stabilise the slopes that it was made from.</param>
    public LoopFigures Judge(Matrix<double>? gains, bool isOptimal) =>
        gains is not null && ((isOptimal && nominal == set) || Increments.SpectralRadius(problem.Increments.Closed(Plant.Slopes, gains).A) < 1)
            ? Assessment.Of(gains)
            : Unstable;

    /// <summary>The law of least effort that keeps the limits. Null if none is robust enough for a proof.</summary>
    /// <param name="damping">q.</param>
    /// <param name="guess">An effort near which to look first.</param>
    public Tuning? Fastest(double damping, double guess)
    {
        Dictionary<double, LoopFigures> seen = [];
        LoopFigures At(double effort) => seen.TryGetValue(effort, out LoopFigures figures) ? figures : seen[effort] = Judge(Gains(damping, effort), true);
        double[] ladder = [.. Enumerable.Range(0, (int)((MostEffort - LeastEffort) / Rung) + 1).Select(i => LeastEffort + (i * Rung))];
        LoopFigures limits = problem.Limits;
        bool Keeps(double effort) => At(effort).Excess(limits) <= 1;
        double good = ladder.OrderBy(effort => Math.Abs(effort - guess - 0.3)).FirstOrDefault(Keeps, double.NaN);
        if (double.IsNaN(good))
        {
            if (Eased(limits, [.. seen.Values]) is not { } eased)
            {
                return null;
            }

            limits = eased;
            good = ladder.First(Keeps);
        }

        while (good > LeastEffort && Keeps(good - Rung))
        {
            good -= Rung;
        }

        for (double step = Rung / 2; step > 0.02 && good > LeastEffort; step /= 2)
        {
            good -= Keeps(good - step) ? step : 0;
        }

        return new(good, Gains(damping, good)!, limits);
    }

    /// <summary>Raises each limit that no law keeps to a little above the least figure, among the laws that keep the earlier ones.</summary>
    private static LoopFigures? Eased(LoopFigures limits, LoopFigures[] laws)
    {
        double Ease(double limit, Func<LoopFigures, double> figure, double floor)
        {
            double least = laws.Min(figure), eased = least <= limit ? limit : floor + (1.08 * (least - floor));
            laws = [.. laws.Where(law => figure(law) <= eased)];
            return eased;
        }

        laws = [.. laws.Where(law => law.Robustness <= HighestRobustness && double.IsFinite(law.Excess(limits)))];
        return laws.Length == 0 ? null : new(
            Math.Min(Ease(limits.Robustness, law => law.Robustness, 0), HighestRobustness),
            Ease(limits.Noise, law => law.Noise, 0),
            Ease(limits.Sensitivity, law => law.Sensitivity, 1),
            Ease(limits.Complementary, law => law.Complementary, 1));
    }
}
