using KoopmanDsl.Optimization.Dense;
using KoopmanDsl.Optimization.Sdp.Presolve;

namespace KoopmanDsl.Optimization.Sdp.InteriorPoint;

/// <summary>A copy of the iterate with the lowest score so far.</summary>
internal sealed class Snapshot(BlockAlgebra algebra, ScaledProblem problem)
{
    private readonly VectorView variables = algebra.Arena.Vector(problem.Variables), dual = algebra.NewMatrix();
    private double bestScore = double.PositiveInfinity, objective, dualObjective;

    public bool IsEmpty => double.IsPositiveInfinity(bestScore);

    public void Forget() => bestScore = double.PositiveInfinity;

    /// <summary>Keeps the iterate if its score is the lowest yet.</summary>
    public void Offer(double score, Iterate point, Residuals residuals)
    {
        if (!(score < bestScore))
        {
            return;
        }

        (bestScore, objective, dualObjective) = (score, residuals.Objective, residuals.DualObjective);
        variables.CopyFrom(point.Variables);
        dual.CopyFrom(point.Dual);
    }

    public SdpSolution ToSolution(SdpStatus status, int iterations) =>
        new(status, problem.OriginalVariables(variables), objective * problem.ObjectiveUnit, dualObjective * problem.ObjectiveUnit, iterations)
        {
            Y = problem.OriginalDual(dual),
        };
}
