using KoopmanDsl.Optimization.Sdp.Presolve;

namespace KoopmanDsl.Optimization.Sdp.InteriorPoint;

/// <summary>Decides when to stop and with which status, and remembers the iterates that could be the answer.</summary>
internal sealed class Termination(ScaledProblem problem, SdpSettings settings, BlockAlgebra algebra)
{
    /// <summary>Once progress ends, a residual or a certificate within this many tolerances still counts.</summary>
    private const double Leniency = 1e3;

    private readonly Snapshot closest = new(algebra, problem), cheapestFeasible = new(algebra, problem), dualRay = new(algebra, problem);
    private Record gap, primalError, dualError, rayError, closeness;
    private SdpStatus? reached;
    private int idleIterations;

    /// <summary>The solution, if the solve should stop here.</summary>
    public SdpSolution? Check(Iterate point, Residuals residuals, int iteration)
    {
        double tolerance = settings.FeasibilityTolerance;
        (SdpStatus? status, double distance) = Grade(residuals);
        bool promoted = status is not null && !(reached <= status);
        if (promoted)
        {
            (reached, closeness) = (status, default);
            closest.Forget();
        }

        if (status == reached)
        {
            closest.Offer(distance, point, residuals);
        }

        if (residuals.PrimalIsExact || residuals.PrimalError <= tolerance)
        {
            cheapestFeasible.Offer(residuals.Objective, point, residuals);
        }

        if (reached != SdpStatus.Optimal && Math.Min(residuals.DualRayError, residuals.PrimalRayError) <= tolerance)
        {
            closest.Forget();
            closest.Offer(0, point, residuals);
            return closest.ToSolution(residuals.DualRayError <= tolerance ? SdpStatus.PrimalInfeasible : SdpStatus.DualInfeasible, iteration);
        }

        // A barely infeasible problem runs out of digits before its certificate meets the tolerance.
        double rayScore = residuals.DualRayError * Math.Max(1, point.Variables.Norm());
        if (rayScore <= Leniency * tolerance)
        {
            dualRay.Offer(rayScore, point, residuals);
        }

        bool stalled = HasStalled(residuals, status == reached ? distance : double.PositiveInfinity);
        bool solved = status == SdpStatus.Optimal && distance <= 1;
        return solved || stalled || iteration >= settings.MaxIterations ? Conclude(stalled, iteration) : null;
    }

    /// <summary>The status that an iterate deserves, and how many times over it misses the tolerances.</summary>
    private (SdpStatus? Status, double Distance) Grade(Residuals residuals)
    {
        double size = Math.Min(Math.Abs(residuals.Objective), Math.Abs(residuals.DualObjective));
        double primal = residuals.PrimalIsExact ? 0 : residuals.PrimalError / settings.FeasibilityTolerance;
        double infeasibility = Math.Max(primal, residuals.DualError / settings.FeasibilityTolerance);
        double GapAgainst(double smallestSize) => residuals.Gap / Math.Max(smallestSize, size) / settings.GapTolerance;

        double distance = Math.Max(infeasibility, GapAgainst(1));
        if (distance <= 1)
        {
            // A tiny optimum meets the tolerance with few correct digits or none, so it is refined for as long as that works.
            // So is a primal residual, which would eat into the margin of a proof.
            return (SdpStatus.Optimal, Math.Max(1e4 * primal, Math.Max(GapAgainst(1e-4) / 1e2, GapAgainst(1e-9) / 1e4)));
        }

        return (infeasibility <= Leniency && GapAgainst(1 / Leniency) <= 10 * Leniency ? SdpStatus.NearOptimal : null, distance);
    }

    private bool HasStalled(Residuals residuals, double distance)
    {
        double tolerance = settings.FeasibilityTolerance;
        bool progress = reached is not null
            ? closeness.Improves(distance)
            : gap.Improves(residuals.Gap) | rayError.Improves(Math.Min(residuals.DualRayError, residuals.PrimalRayError))
                | primalError.Improves(Math.Max(tolerance, residuals.PrimalError)) | dualError.Improves(Math.Max(tolerance, residuals.DualError));
        idleIterations = progress ? 0 : idleIterations + 1;
        return idleIterations >= (reached == SdpStatus.Optimal ? 2 : reached == SdpStatus.NearOptimal ? 4 : 8)
            || !double.IsFinite(residuals.Gap + residuals.PrimalError + residuals.DualError);
    }

    private SdpSolution Conclude(bool stalled, int iteration)
    {
        if (reached is { } status)
        {
            return closest.ToSolution(status, iteration);
        }

        if (stalled && cheapestFeasible.IsEmpty && !dualRay.IsEmpty)
        {
            return dualRay.ToSolution(SdpStatus.PrimalInfeasible, iteration);
        }

        return (cheapestFeasible.IsEmpty ? closest : cheapestFeasible).ToSolution(stalled ? SdpStatus.Stalled : SdpStatus.IterationLimit, iteration);
    }

    /// <summary>The lowest value of a measure, counting only falls of a tenth or more.</summary>
    private struct Record
    {
        private double? best;

        public bool Improves(double value)
        {
            bool improves = value < 0.9 * (best ?? double.PositiveInfinity);
            best = improves ? value : best;
            return improves;
        }
    }
}
