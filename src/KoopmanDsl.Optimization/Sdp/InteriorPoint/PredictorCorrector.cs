namespace KoopmanDsl.Optimization.Sdp.InteriorPoint;

/// <summary>Mehrotra's choice of a direction and its step lengths.</summary>
internal sealed class PredictorCorrector(NewtonSystem newton, BlockAlgebra algebra, Iterate point, Residuals residuals)
{
    private readonly StepLength stepLength = new(algebra);
    private Direction chosen = new(algebra, point.Variables.Length), candidate = new(algebra, point.Variables.Length);

    public Direction Choose(double feasibilityTolerance)
    {
        newton.Prepare();
        double tolerance = Math.Max(0.1 * Math.Min(feasibilityTolerance, residuals.Gap / (1 + point.Variables.Norm())), 0.01 * residuals.DualError);
        newton.Solve(candidate, 0, null, 0, Math.Max(tolerance, 1e-6));
        Limit(candidate, 1);

        double shortest = Math.Min(candidate.PrimalStep, candidate.DualStep);
        double reduction = Math.Clamp(Complementarity(candidate) / residuals.Complementarity, 0, 1);
        double centring = Math.Max(0, Math.Pow(reduction, Math.Max(1, 3 * shortest * shortest)));
        double target = centring * residuals.Complementarity / algebra.Layout.Dimension;
        double fraction = 0.9 + 0.09 * shortest;
        newton.Solve(chosen, target, candidate, 1, tolerance);
        Limit(chosen, fraction);
        for (int extra = 0; extra < 0; extra++)
        {
            newton.Solve(candidate, target, chosen, 1, tolerance);
            Limit(candidate, fraction);
            if (candidate.PrimalStep + candidate.DualStep < chosen.PrimalStep + chosen.DualStep)
            {
                break;
            }

            (chosen, candidate) = (candidate, chosen);
        }

        return chosen;
    }

    /// <summary>Sets the steps to a fraction of the way to the boundary, and at most 1.</summary>
    private void Limit(Direction direction, double fraction)
    {
        direction.PrimalStep = Math.Min(1, fraction * stepLength.ToBoundary(point.Slack, point.SlackFactor, direction.Slack, 1.001 / fraction));
        direction.DualStep = Math.Min(1, fraction * stepLength.ToBoundary(point.Dual, point.DualFactor, direction.Dual, 1.001 / fraction));
    }

    /// <summary>X•Y after the steps.</summary>
    private double Complementarity(Direction direction) =>
        residuals.Complementarity + direction.DualStep * point.Slack.Dot(direction.Dual)
        + direction.PrimalStep * (direction.Slack.Dot(point.Dual) + direction.DualStep * direction.Slack.Dot(direction.Dual));
}
