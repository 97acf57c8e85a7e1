using KoopmanDsl.Optimization.Dense;
using KoopmanDsl.Optimization.Sdp.Presolve;

namespace KoopmanDsl.Optimization.Sdp.InteriorPoint;

/// <summary>Finds each Fᵢ that is empty or a combination of others. Where X = Y, the Schur complement is their Gram matrix.</summary>
internal sealed class Dependencies(ScaledProblem problem, Constraints constraints, SchurComplement gram, BlockAlgebra algebra)
{
    /// <summary>A combination of matrices counts as zero below this share of its coefficients.</summary>
    private const double Rounding = 1e-13;

    private readonly VectorView ray = algebra.Arena.Vector(problem.Variables), correction = algebra.Arena.Vector(problem.Variables);
    private readonly VectorView combination = algebra.NewMatrix();

    /// <summary>
    /// Freezes the redundant variables at 0. If one of them can lower the cost without changing X, the dual is infeasible,
    /// and that is the solution returned.
    /// </summary>
    public SdpSolution? Remove(double tolerance, CancellationToken cancellation)
    {
        for (int variable = 0; variable < problem.Variables; variable++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (!gram.WasLeftOut(variable) || !FindRay(variable))
            {
                continue;
            }

            double cost = problem.Cost.Dot(ray);
            if (Math.Abs(cost) > (problem.Terms(variable).IsEmpty ? 0 : tolerance * ray.Norm()))
            {
                ray.SetScaled(-Math.Sign(cost), ray);
                return new SdpSolution(SdpStatus.DualInfeasible, problem.OriginalVariables(ray), -Math.Abs(cost) * problem.ObjectiveUnit, 0, 0);
            }

            gram.Freeze(variable);
        }

        return null;
    }

    /// <summary>Looks for an x with this variable 1 and Σ xᵢFᵢ = 0, by subtracting the projection on the other matrices.</summary>
    private bool FindRay(int variable)
    {
        ray.Clear();
        ray[variable] = 1;
        if (problem.Terms(variable).IsEmpty)
        {
            return true;
        }

        // The normal equations lose digits, which repeating wins back.
        constraints.Combine(combination, ray);
        for (int pass = 0; pass < 3; pass++)
        {
            constraints.InnerProducts(correction, combination);
            gram.Solve(correction);
            ray.Add(-1, correction);
            constraints.Combine(combination, ray);
            if (combination.Norm() <= Rounding * ray.Norm())
            {
                return true;
            }
        }

        return false;
    }
}
