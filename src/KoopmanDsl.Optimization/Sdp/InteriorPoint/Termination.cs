using KoopmanDsl.Optimization.Sdp.Presolve;
using static KoopmanDsl.Optimization.Sdp.InteriorPoint.Accuracy;
using static KoopmanDsl.Optimization.Sdp.SdpThresholds;

namespace KoopmanDsl.Optimization.Sdp.InteriorPoint;

/// <summary>Decides when to stop and with which status, and remembers the iterates that could be the answer.</summary>
internal sealed class Termination(ScaledProblem problem, SdpSettings settings, BlockAlgebra algebra)
{
    private readonly Snapshot _closest = new(algebra, problem), _cheapestFeasible = new(algebra, problem), _dualRay = new(algebra, problem);
    private readonly Progress _progress = new(settings.FeasibilityTolerance);
    private SdpStatus? _reached;

    /// <summary>The solution, if the solve should stop here.</summary>
    public SdpSolution? Check(Iterate point, Residuals residuals, int iteration)
    {
        double tolerance = settings.FeasibilityTolerance;
        (SdpStatus? status, double distance) = Grade(residuals, settings, problem.ObjectiveUnit);
        if (status != _reached && status is not null && _reached != SdpStatus.Optimal)
        {
            _reached = status;
            _closest.Forget();
        }

        if (status == _reached)
        {
            _closest.Offer(distance, point, residuals);
        }

        if (residuals.PrimalIsExact || residuals.PrimalError <= Strictness * tolerance)
        {
            _cheapestFeasible.Offer(residuals.Objective, point, residuals);
        }

        // A certificate rules out points up to some size, which says little unless the iterate itself is far smaller.
        double rayScore = residuals.DualRayError * Math.Max(1, point.Variables.Norm());
        bool noPrimal = (residuals.DualRayError <= tolerance && rayScore <= 1 / Leniency)
            || (residuals.DualIsRayToRounding && rayScore <= Leniency * tolerance);
        bool noDual = residuals.PrimalRayError <= tolerance && residuals.PrimalRayError * point.Dual.Norm() <= 1 / Leniency;
        if ((noPrimal && _cheapestFeasible.IsEmpty) || (noDual && _reached != SdpStatus.Optimal))
        {
            _closest.Forget();
            _closest.Offer(0, point, residuals);
            return _closest.ToSolution(noDual ? SdpStatus.DualInfeasible : SdpStatus.PrimalInfeasible, iteration);
        }

        // A barely infeasible problem runs out of digits before its certificate meets the tolerance.
        if (rayScore <= Leniency * tolerance)
        {
            _dualRay.Offer(rayScore, point, residuals);
        }

        double remaining = status == _reached ? distance : double.PositiveInfinity;
        bool stalled = _progress.HasEnded(residuals, _reached, remaining, seenFeasible: !_cheapestFeasible.IsEmpty);
        bool solved = status == SdpStatus.Optimal && distance <= 1;
        return solved || stalled || iteration >= settings.MaxIterations ? Conclude(stalled, iteration) : null;
    }

    private SdpSolution Conclude(bool stalled, int iteration)
    {
        if (stalled && _cheapestFeasible.IsEmpty && !_dualRay.IsEmpty)
        {
            return _dualRay.ToSolution(SdpStatus.PrimalInfeasible, iteration);
        }

        if (_reached is { } status)
        {
            return _closest.ToSolution(status, iteration);
        }

        Snapshot best = _cheapestFeasible.IsEmpty ? _closest : _cheapestFeasible;
        return best.ToSolution(stalled ? SdpStatus.Stalled : SdpStatus.IterationLimit, iteration);
    }
}
