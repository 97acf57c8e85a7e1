namespace KoopmanDsl.Optimization.Sdp.InteriorPoint;

/// <summary>Notices when iterations have stopped paying. The better the status already reached, the less patience there is.</summary>
internal sealed class Progress(double tolerance)
{
    private Low _gap, _primalError, _dualError, _primalRayError, _dualRayError, _distance;
    private SdpStatus? _reached;
    private int _idleIterations;

    /// <param name="residuals">The new iterate's.</param>
    /// <param name="reached">The best status so far.</param>
    /// <param name="distance">The iterate's distance from the goal after that status.</param>
    /// <param name="seenFeasible">Until then, an iterate that looks optimal may belong to a problem that is infeasible by a hair.</param>
    public bool HasEnded(Residuals residuals, SdpStatus? reached, double distance, bool seenFeasible)
    {
        if (reached != _reached)
        {
            (_reached, _distance) = (reached, default);
        }

        bool improved = reached is not null
            ? _distance.Improves(distance)
            : _gap.Improves(residuals.Gap)
                | _primalRayError.Improves(residuals.PrimalRayError)
                | _primalError.Improves(Math.Max(tolerance, residuals.PrimalError))
                | _dualError.Improves(Math.Max(tolerance, residuals.DualError));
        improved |= !seenFeasible && _dualRayError.Improves(residuals.DualRayError);
        _idleIterations = improved ? 0 : _idleIterations + 1;
        int patience = reached switch { SdpStatus.Optimal => 2, SdpStatus.NearOptimal => 4, _ => 8 };
        return _idleIterations >= patience || !double.IsFinite(residuals.Gap + residuals.PrimalError + residuals.DualError);
    }

    /// <summary>The lowest value of a measure, counting only falls of a tenth or more.</summary>
    private struct Low
    {
        private double? _best;

        public bool Improves(double value)
        {
            bool improves = value < SdpThresholds.Improved * (_best ?? double.PositiveInfinity);
            _best = improves ? value : _best;
            return improves;
        }
    }
}
