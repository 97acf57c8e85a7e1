using KoopmanDsl.Optimization.Dense;
using KoopmanDsl.Optimization.Sdp.Presolve;

namespace KoopmanDsl.Optimization.Sdp.InteriorPoint;

/// <summary>Decides when to stop and with which status, and remembers the best iterate.</summary>
internal sealed class Termination(ScaledProblem problem, SdpSettings settings, BlockAlgebra algebra)
{
    /// <summary>An iterate within this many tolerances is nearly optimal.</summary>
    private const double NearFactor = 1e3;

    /// <summary>An objective below this, in the scaled problem, is zero as far as the relative gap goes.</summary>
    private const double SmallestObjective = 1e-8;

    private readonly Snapshot closest = new(algebra, problem.Variables), cheapestFeasible = new(algebra, problem.Variables);
    private double bestGap = double.PositiveInfinity, bestPrimal = double.PositiveInfinity, bestDual = double.PositiveInfinity;
    private double bestRay = double.PositiveInfinity;
    private bool closestIsOptimal, closestIsNear;
    private int idleIterations;

    /// <summary>The solution if the solve should stop here.</summary>
    public SdpSolution? Check(Iterate point, Residuals residuals, int iteration)
    {
        double tolerance = settings.FeasibilityTolerance, size = Math.Min(Math.Abs(residuals.Objective), Math.Abs(residuals.DualObjective));
        double infeasibility = Math.Max(residuals.PrimalError, residuals.DualError) / tolerance;
        double distance = Math.Max(infeasibility, residuals.Gap / Math.Max(1, size) / settings.GapTolerance);

        // A tiny optimum would meet the tolerance with no correct digit, so it is refined for as long as that works.
        double strictDistance = Math.Max(distance, residuals.Gap / Math.Max(SmallestObjective, size) / (100 * settings.GapTolerance));
        if (closest.Offer(distance <= 1 ? -1 / strictDistance : distance, point, residuals))
        {
            (closestIsOptimal, closestIsNear) = (distance <= 1, distance <= NearFactor);
        }

        if (residuals.PrimalIsExact || residuals.PrimalError <= tolerance)
        {
            cheapestFeasible.Offer(residuals.Objective, point, residuals);
        }

        if (!closestIsOptimal && (residuals.DualRayError <= tolerance || residuals.PrimalRayError <= tolerance))
        {
            closest.Offer(double.NegativeInfinity, point, residuals);
            return closest.ToSolution(problem, residuals.DualRayError <= tolerance ? SdpStatus.PrimalInfeasible : SdpStatus.DualInfeasible, iteration);
        }

        bool progress = Improves(ref bestGap, residuals.Gap, 0) | Improves(ref bestPrimal, residuals.PrimalError, tolerance)
            | Improves(ref bestDual, residuals.DualError, tolerance) | Improves(ref bestRay, Math.Min(residuals.DualRayError, residuals.PrimalRayError), 0);
        idleIterations = progress ? 0 : idleIterations + 1;
        bool stalled = idleIterations >= (closestIsOptimal ? 2 : 8) || !double.IsFinite(distance);
        if (!(strictDistance <= 1) && !stalled && iteration < settings.MaxIterations)
        {
            return null;
        }

        return closestIsNear
            ? closest.ToSolution(problem, closestIsOptimal ? SdpStatus.Optimal : SdpStatus.NearOptimal, iteration)
            : (cheapestFeasible.IsEmpty ? closest : cheapestFeasible).ToSolution(problem, stalled ? SdpStatus.Stalled : SdpStatus.IterationLimit, iteration);
    }

    private static bool Improves(ref double best, double value, double enough)
    {
        bool improves = best > enough && value < 0.9 * best;
        best = improves ? value : best;
        return improves;
    }
}
