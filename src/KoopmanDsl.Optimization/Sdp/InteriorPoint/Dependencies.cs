using KoopmanDsl.Optimization.Dense;
using KoopmanDsl.Optimization.Sdp.Presolve;

namespace KoopmanDsl.Optimization.Sdp.InteriorPoint;

/// <summary>Finds each Fᵢ that is empty or a combination of others. At X = Y = I the Schur complement is their Gram matrix.</summary>
internal static class Dependencies
{
    /// <summary>A pivot below this share of its diagonal entry makes a variable a suspect.</summary>
    public const double PivotFloor = 1e-11;

    /// <summary>A combination of matrices counts as zero below this share of its coefficients.</summary>
    private const double Rounding = 1e-13;

    /// <summary>
    /// Freezes the redundant variables at 0. Returns a ray if one of them lowers the cost without changing X,
    /// which proves the dual infeasible.
    /// </summary>
    public static VectorView? Remove(ScaledProblem problem, Constraints constraints, SchurComplement gram, BlockAlgebra algebra, double scale, double tolerance)
    {
        VectorView ray = algebra.Arena.Vector(problem.Variables), correction = algebra.Arena.Vector(problem.Variables);
        VectorView combination = algebra.NewMatrix();
        for (int variable = 0; variable < problem.Variables; variable++)
        {
            if (!gram.WasLeftOut(variable))
            {
                continue;
            }

            // Subtracts the projection on the other matrices. The normal equations lose digits, which repeating wins back.
            bool empty = problem.Terms(variable).IsEmpty, redundant = empty;
            ray.Clear();
            ray[variable] = 1;
            constraints.Combine(combination, ray);
            for (int pass = 0; pass < 3 && !redundant; pass++)
            {
                constraints.InnerProducts(correction, combination);
                gram.Solve(correction);
                ray.Add(-scale, correction);
                constraints.Combine(combination, ray);
                redundant = combination.Norm() <= Rounding * ray.Norm();
            }

            if (redundant)
            {
                double cost = problem.Cost.Dot(ray);
                if (Math.Abs(cost) > (empty ? 0 : tolerance * ray.Norm()))
                {
                    ray.SetScaled(-Math.Sign(cost), ray);
                    return ray;
                }

                gram.Freeze(variable);
            }
        }

        return null;
    }
}
