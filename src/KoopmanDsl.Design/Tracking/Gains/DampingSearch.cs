using KoopmanDsl.Verification.Tracking;
using static KoopmanDsl.Design.Tracking.LawThresholds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>Chooses q, the weight of the outputs' moves, for the least error at each knot.</summary>
/// <remarks>
/// √q is the time constant with which the error dies where moves of the inputs cost nothing. Its logarithm is searched in rungs.
/// </remarks>
/// <param name="problem">The design.</param>
/// <param name="grid">The knots' places.</param>
/// <param name="knots">A tuner at each.</param>
internal sealed class DampingSearch(TrackingProblem problem, ScheduleGrid grid, LocalTuner[] knots)
{
    private const int Octave = 8;

    private const int Lowest = -Octave, Highest = 11 * Octave;

    /// <summary>The cost of a knot at which no law is robust enough.</summary>
    private const double Untuned = 100;

    private readonly Dictionary<(int Knot, int Rung), double> _costs = [];

    private double Doubt => grid.Axes.Count > 0 ? ScheduledLeadDoubt : ConstantLeadDoubt;

    /// <summary>The decimal logarithm of q at each knot.</summary>
    public double[] Run()
    {
        int[] axes = [.. Enumerable.Range(0, grid.Axes.Count)];
        int Distance(int a, int b) => axes.Sum(axis => Math.Abs(grid.Position(a, axis) - grid.Position(b, axis)));
        int middle = axes.Sum(axis => grid.Axes[axis].Cells / 2 * grid.Stride(axis));
        Dictionary<int, int> rungs = [];

        // A large problem makes do with the middle's q everywhere.
        int[] steps = problem.Effort(grid) > 3 ? [] : axes.Length == 1 ? [3, 1] : [3];
        foreach (int knot in Enumerable.Range(0, knots.Length).OrderBy(knot => Distance(knot, middle)))
        {
            int[] tuned = [.. rungs.Keys.Where(known => Cost(known, rungs[known]) < Untuned)];
            rungs[knot] = tuned.Length > 0
                ? Climbed(knot, rungs[tuned.MinBy(known => Distance(known, knot))], steps)
                : Climbed(knot, Scanned(knot), [4, 2, 1]);
        }

        return [.. knots.Select((_, knot) => Damping(rungs[knot]))];
    }

    private static double Damping(int rung) => Math.Log10(4) * rung / Octave;

    private double EasingCost(LoopFigures eased) => (SensitivityPrice * Math.Log(eased.Sensitivity / problem.Limits.Sensitivity))
        + Math.Log(eased.Complementary / problem.Limits.Complementary)
        + (NoisePrice * Math.Log(eased.Noise / problem.Limits.Noise * eased.Robustness / problem.Limits.Robustness));

    private int Scanned(int knot)
    {
        int best = Lowest;
        for (int rung = 0, worse = 0; rung <= Highest && worse < 3; rung += Octave)
        {
            double cost = Cost(knot, rung);
            worse = cost > Cost(knot, best) + ClearRise || (cost >= Untuned && rung >= 3 * Octave) ? worse + 1 : 0;
            best = cost < Cost(knot, best) ? rung : best;
        }

        return best;
    }

    /// <remarks>The error falls off a cliff at the q from which a quick law keeps the limits, so it pays to look two steps up.</remarks>
    private int Climbed(int knot, int rung, int[] steps)
    {
        foreach (int step in steps)
        {
            for (int moves = 0, from = int.MinValue; moves < 3 && from != rung; moves++)
            {
                from = rung;
                rung = ((int[])[0, -1, 1, step == steps[0] ? 2 : 0]).Select(by => Math.Clamp(from + (by * step), Lowest, Highest))
                    .MinBy(trial => Cost(knot, trial) + (trial == from ? 0 : LeastGainForEachRung * step));
            }
        }

        return rung;
    }

    private double Cost(int knot, int rung)
    {
        if (!_costs.TryGetValue((knot, rung), out double cost))
        {
            _costs[(knot, rung)] = cost = knots[knot].Fastest(Damping(rung)) is { } tuning
                ? Math.Log(knots[knot].Steps.Best(tuning.Gains, Doubt).Error) + EasingCost(tuning.Limits)
                : Untuned;
        }

        return cost;
    }
}
