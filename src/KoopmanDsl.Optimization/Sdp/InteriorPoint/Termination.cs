using KoopmanDsl.Optimization.Sdp.Presolve;
using static KoopmanDsl.Optimization.Sdp.InteriorPoint.Accuracy;

namespace KoopmanDsl.Optimization.Sdp.InteriorPoint;

/// <summary>Decides when to stop and with which status, and remembers the iterates that could be the answer.</summary>
internal sealed class Termination(ScaledProblem problem, SdpSettings settings, BlockAlgebra algebra)
{
    private readonly Snapshot _closest = new(algebra, problem), _cheapestFeasible = new(algebra, problem), _dualRay = new(algebra, problem);
    private Record _gap, _primalError, _dualError, _primalRayError, _dualRayError, _closeness;
    private SdpStatus? _reached;
    private int _idleIterations;

    /// <summary>The solution, if the solve should stop here.</summary>
    public SdpSolution? Check(Iterate point, Residuals residuals, int iteration)
    {
        double tolerance = settings.FeasibilityTolerance;
        (SdpStatus? status, double distance) = Grade(residuals, settings, problem.ObjectiveUnit);
        bool promoted = status is not null && !(_reached <= status);
        if (promoted)
        {
            (_reached, _closeness) = (status, default);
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

        bool stalled = HasStalled(residuals, status == _reached ? distance : double.PositiveInfinity);
        bool solved = status == SdpStatus.Optimal && distance <= 1;
        return solved || stalled || iteration >= settings.MaxIterations ? Conclude(stalled, iteration) : null;
    }

    private bool HasStalled(Residuals residuals, double distance)
    {
        double tolerance = settings.FeasibilityTolerance;
        bool progress = _reached is not null
            ? _closeness.Improves(distance)
            : _gap.Improves(residuals.Gap) | _primalRayError.Improves(residuals.PrimalRayError)
                | _primalError.Improves(Math.Max(tolerance, residuals.PrimalError)) | _dualError.Improves(Math.Max(tolerance, residuals.DualError));

        // Until a feasible point is seen, an iterate that looks optimal may belong to a problem that is infeasible by a hair.
        progress |= _cheapestFeasible.IsEmpty && _dualRayError.Improves(residuals.DualRayError);
        _idleIterations = progress ? 0 : _idleIterations + 1;
        return _idleIterations >= (_reached == SdpStatus.Optimal ? 2 : _reached == SdpStatus.NearOptimal ? 4 : 8)
            || !double.IsFinite(residuals.Gap + residuals.PrimalError + residuals.DualError);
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

        return (_cheapestFeasible.IsEmpty ? _closest : _cheapestFeasible).ToSolution(stalled ? SdpStatus.Stalled : SdpStatus.IterationLimit, iteration);
    }

    /// <summary>The lowest value of a measure, counting only falls of a tenth or more.</summary>
    private struct Record
    {
        private double? _best;

        public bool Improves(double value)
        {
            bool improves = value < 0.9 * (_best ?? double.PositiveInfinity);
            _best = improves ? value : _best;
            return improves;
        }
    }
}
