using KoopmanDsl.Optimization.Sdp.Presolve;
using static KoopmanDsl.Optimization.Sdp.SdpThresholds;

namespace KoopmanDsl.Optimization.Sdp.InteriorPoint;

/// <summary>How far an iterate is from a solution, and from a certificate that there is none, in the scaled problem.</summary>
internal sealed class Residuals(ScaledProblem problem, Constraints constraints, BlockAlgebra algebra)
{
    private readonly VectorView _products = algebra.Arena.Vector(problem.Variables);

    /// <summary>Σ xᵢFᵢ − F₀ − X.</summary>
    public VectorView Primal { get; } = algebra.NewMatrix();

    /// <summary>Fᵢ•Y − cᵢ.</summary>
    public VectorView Dual { get; } = algebra.Arena.Vector(problem.Variables);

    public double PrimalError { get; private set; }

    public double DualError { get; private set; }

    /// <summary>Whether <see cref="Primal"/> is only the rounding error of its own computation.</summary>
    public bool PrimalIsExact { get; private set; }

    /// <summary>Whether every Fᵢ•Y is 0 but for rounding, so that <see cref="DualRayError"/> can fall no further.</summary>
    public bool DualIsRayToRounding { get; private set; }

    public double Objective { get; private set; }

    public double DualObjective { get; private set; }

    /// <summary>X•Y.</summary>
    public double Complementarity { get; private set; }

    /// <summary>‖(Fᵢ•Y)‖ / F₀•Y. No feasible x is shorter than its inverse.</summary>
    public double DualRayError { get; private set; }

    /// <summary>‖Σ xᵢFᵢ − X‖ / −cᵀx. No feasible Y is smaller than its inverse.</summary>
    public double PrimalRayError { get; private set; }

    public double Gap => Math.Max(Complementarity, Math.Abs(Objective - DualObjective));

    public void Update(Iterate point)
    {
        Objective = problem.Cost.Dot(point.Variables);
        DualObjective = problem.Constant.Dot(point.Dual);
        Complementarity = point.Slack.Dot(point.Dual);

        constraints.Combine(Primal, point.Variables);
        Primal.Add(-1, point.Slack);
        PrimalRayError = RayError(Primal, point.Variables, -Objective);
        Primal.Add(-1, problem.Constant);
        PrimalError = Primal.Norm();
        PrimalIsExact = PrimalError <= RoundedResidual * (1 + point.Variables.Norm());

        constraints.InnerProducts(_products, point.Dual);
        DualRayError = RayError(_products, point.Dual, DualObjective);
        DualIsRayToRounding = _products.Norm() <= RoundedResidual * point.Dual.Norm();
        Dual.SetSum(_products, -1, problem.Cost);
        DualError = Dual.Norm() / (1 + problem.Cost.Norm());
    }

    /// <summary>A residual counts as at least the ray's last digit, so that a gain which is only rounding proves nothing.</summary>
    private static double RayError(VectorView residual, VectorView ray, double gain) =>
        gain > 0 ? Math.Max(residual.Norm(), LastDigit * ray.Norm()) / gain : double.PositiveInfinity;
}
