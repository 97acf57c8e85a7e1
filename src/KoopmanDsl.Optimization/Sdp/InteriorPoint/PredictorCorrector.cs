using static KoopmanDsl.Optimization.Sdp.SdpThresholds;

namespace KoopmanDsl.Optimization.Sdp.InteriorPoint;

/// <summary>Mehrotra's choice of a direction and its step lengths, corrected again while that helps.</summary>
/// <param name="newton">Gives the directions.</param>
/// <param name="algebra">Works on the blocks.</param>
/// <param name="point">The current iterate.</param>
/// <param name="residuals">Its residuals.</param>
/// <param name="factorWork">What an iteration costs before its first direction. The more that is, the more corrections pay.</param>
internal sealed class PredictorCorrector(NewtonSystem newton, BlockAlgebra algebra, Iterate point, Residuals residuals, double factorWork)
{
    private readonly int _corrections = (int)Math.Clamp(1 + factorWork / newton.Work, 2, 4);
    private readonly StepLength _stepLength = new(algebra);
    private Direction _chosen = new(algebra, point.Variables.Length), _candidate = new(algebra, point.Variables.Length);

    public Direction Choose(double feasibilityTolerance)
    {
        // A dual residual r moves the gap by xᵀr, so it has to fall with the gap.
        double harmless = residuals.Gap / (1 + point.Variables.Norm()), allowed = Math.Min(feasibilityTolerance, harmless);
        allowed = newton.IsRough ? Math.Clamp(RoughResidual * harmless, allowed, Math.Max(allowed, PredictorTolerance)) : allowed;
        double tolerance = Math.Max(AllowedResidual * allowed, RemainingResidual * residuals.DualError);
        newton.Predict(_candidate, Math.Max(tolerance, PredictorTolerance));
        Limit(_candidate, 1);

        // The better the predictor fares, the lower the target and the closer the steps go to the boundary.
        double reach = _candidate.ShorterStep, fraction = LeastFraction + MoreFraction * reach;
        double reduction = Math.Clamp(Complementarity(_candidate) / residuals.Complementarity, 0, 1);
        double centring = Math.Pow(reduction, reach < ShortStep ? 1 : Math.Max(2, 3 * reach * reach));
        double target = centring * residuals.Complementarity / algebra.Layout.Dimension;

        // Stuck short of feasibility, the iterate is too small for any solution. Growing it finds a large one, or a certificate, sooner.
        bool infeasible = !residuals.PrimalIsExact || residuals.DualError > PredictorTolerance;
        target *= infeasible && reach < StuckStep ? StuckGrowth : 1;
        newton.Correct(_chosen, _candidate, target, tolerance);
        Limit(_chosen, fraction);

        for (int correction = 0; correction < _corrections; correction++)
        {
            // Nearly full steps leave room for a lower target. Shorter ones need a better second-order term.
            bool bolder = _chosen.ShorterStep >= FullStep;
            target *= bolder ? LowerTarget : 1;
            newton.Correct(_candidate, _chosen, target, tolerance);
            Limit(_candidate, fraction);
            bool better = bolder
                ? _candidate.ShorterStep >= LongStep && Complementarity(_candidate) < Complementarity(_chosen)
                : _candidate.PrimalStep + _candidate.DualStep >= _chosen.PrimalStep + _chosen.DualStep;
            if (!better)
            {
                break;
            }

            bool settled = Complementarity(_candidate) > SettledCorrection * Complementarity(_chosen);
            (_chosen, _candidate) = (_candidate, _chosen);
            if (settled)
            {
                break;
            }
        }

        return _chosen;
    }

    /// <summary>Sets each step to a fraction of the way to the boundary, and at most 1.</summary>
    private void Limit(Direction direction, double fraction)
    {
        // Beyond 1 / fraction, so that a full step is exactly 1 and leaves no residual.
        double far = 1.001 / fraction;
        direction.PrimalStep = Math.Min(1, fraction * _stepLength.ToBoundary(point.Slack, point.SlackFactor, direction.Slack, far));
        direction.DualStep = Math.Min(1, fraction * _stepLength.ToBoundary(point.Dual, point.DualFactor, direction.Dual, far));
    }

    /// <summary>X•Y after the steps.</summary>
    private double Complementarity(Direction direction) =>
        residuals.Complementarity + direction.DualStep * point.Slack.Dot(direction.Dual)
        + direction.PrimalStep * (direction.Slack.Dot(point.Dual) + direction.DualStep * direction.Slack.Dot(direction.Dual));
}
