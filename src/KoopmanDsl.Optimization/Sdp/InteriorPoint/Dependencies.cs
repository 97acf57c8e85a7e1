using KoopmanDsl.Optimization.Sdp.Presolve;

namespace KoopmanDsl.Optimization.Sdp.InteriorPoint;

/// <summary>Finds each Fᵢ that is empty or a combination of others. Where X = Y, the Schur complement is their Gram matrix.</summary>
internal sealed class Dependencies(ScaledProblem problem, Constraints constraints, SchurFactor gram, BlockAlgebra algebra)
{
    private readonly VectorView _ray = algebra.Arena.Vector(problem.Variables), _correction = algebra.Arena.Vector(problem.Variables);
    private readonly VectorView _combination = algebra.NewMatrix();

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

            double cost = problem.Cost.Dot(_ray);
            if (Math.Abs(cost) > (problem.Terms(variable).IsEmpty ? 0 : tolerance * _ray.Norm()))
            {
                _ray.SetScaled(-Math.Sign(cost), _ray);
                double objective = -Math.Abs(cost) * problem.ObjectiveUnit;
                return new SdpSolution(SdpStatus.DualInfeasible, problem.OriginalVariables(_ray), objective, 0, 0);
            }

            gram.Freeze(variable);
        }

        return null;
    }

    /// <summary>Looks for an x with this variable 1 and Σ xᵢFᵢ = 0, by subtracting the projection on the other matrices.</summary>
    private bool FindRay(int variable)
    {
        _ray.Clear();
        _ray[variable] = 1;
        if (problem.Terms(variable).IsEmpty)
        {
            return true;
        }

        // The normal equations lose digits, which repeating wins back.
        constraints.Combine(_combination, _ray);
        for (int pass = 0; pass < 3; pass++)
        {
            constraints.InnerProducts(_correction, _combination);
            gram.Solve(_correction);
            _ray.Add(-1, _correction);
            constraints.Combine(_combination, _ray);
            if (_combination.Norm() <= SdpThresholds.RoundedSum * _ray.Norm())
            {
                return true;
            }
        }

        return false;
    }
}
