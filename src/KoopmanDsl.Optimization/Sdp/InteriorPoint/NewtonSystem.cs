using KoopmanDsl.Optimization.Dense;

namespace KoopmanDsl.Optimization.Sdp.InteriorPoint;

/// <summary>
/// The HKM direction: ΔX = Σ ΔxᵢFᵢ + P, Fᵢ•(Y + ΔY) = cᵢ and ΔY = μX⁻¹ − Y − sym X⁻¹(ΔX·Y + ΔX′ΔY′), with P the primal residual
/// and the primes on an earlier direction. The first equation holds to rounding however inaccurate Δx is, so feasibility is never lost.
/// </summary>
internal sealed class NewtonSystem(Constraints constraints, SchurComplement schur, BlockAlgebra algebra, Iterate point, Residuals residuals)
{
    private readonly VectorView affine = algebra.NewMatrix(), slackChange = algebra.NewMatrix(), dualChange = algebra.NewMatrix();
    private readonly VectorView error = algebra.Arena.Vector(constraints.Variables), search = algebra.Arena.Vector(constraints.Variables);
    private readonly VectorView image = algebra.Arena.Vector(constraints.Variables);

    /// <summary>Computes what all directions from the current iterate share.</summary>
    public void Prepare()
    {
        affine.SetScaled(-1, point.Dual);
        if (!residuals.PrimalIsExact)
        {
            algebra.SymmetricProduct(dualChange, point.SlackInverse, residuals.Primal, point.Dual);
            affine.Add(-1, dualChange);
        }
    }

    /// <summary>The direction towards XY = <paramref name="target"/>·I, with the second-order term of <paramref name="earlier"/>.</summary>
    public void Solve(Direction direction, double target, Direction? earlier, double weight, double tolerance)
    {
        direction.Variables.Clear();
        direction.Slack.SetScaled(residuals.PrimalIsExact ? 0 : 1, residuals.Primal);
        direction.Dual.SetSum(affine, target, point.SlackInverse);
        if (earlier is not null)
        {
            algebra.SymmetricProduct(dualChange, point.SlackInverse, earlier.Slack, earlier.Dual);
            direction.Dual.Add(-weight, dualChange);
        }

        constraints.InnerProducts(error, direction.Dual);
        error.Add(1, residuals.Dual);
        RemoveDualError(direction, tolerance);
    }

    /// <summary>
    /// Conjugate gradients on M Δx = error, preconditioned by the factor of M. One step is enough until M becomes ill-conditioned.
    /// Updating ΔY along with Δx makes the error that of the ΔY which is really used.
    /// </summary>
    private void RemoveDualError(Direction direction, double tolerance)
    {
        double previousEnergy = double.PositiveInfinity;
        search.Clear();
        for (int step = 0; step < 6; step++)
        {
            image.CopyFrom(error);
            schur.Solve(image);
            double energy = image.Dot(error);
            search.SetSum(image, energy / previousEnergy, search);
            constraints.Combine(slackChange, search);
            algebra.SymmetricProduct(dualChange, point.SlackInverse, slackChange, point.Dual);
            constraints.InnerProducts(image, dualChange);
            double length = energy / search.Dot(image);
            if (!(length > 0 && double.IsFinite(length)))
            {
                return;
            }

            direction.Variables.Add(length, search);
            direction.Slack.Add(length, slackChange);
            direction.Dual.Add(-length, dualChange);
            error.Add(-length, image);
            previousEnergy = energy;
            if (error.Norm() <= tolerance)
            {
                return;
            }
        }
    }
}
