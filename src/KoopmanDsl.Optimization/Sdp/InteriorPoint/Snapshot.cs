using KoopmanDsl.Optimization.Sdp.Presolve;

namespace KoopmanDsl.Optimization.Sdp.InteriorPoint;

/// <summary>A copy of the iterate with the lowest score so far.</summary>
internal sealed class Snapshot(BlockAlgebra algebra, ScaledProblem problem)
{
    private readonly VectorView _variables = algebra.Arena.Vector(problem.Variables), _dual = algebra.NewMatrix();
    private double _bestScore = double.PositiveInfinity, _objective, _dualObjective;

    public bool IsEmpty => double.IsPositiveInfinity(_bestScore);

    public void Forget() => _bestScore = double.PositiveInfinity;

    /// <summary>Keeps the iterate if its score is the lowest yet.</summary>
    public void Offer(double score, Iterate point, Residuals residuals)
    {
        if (!(score < _bestScore))
        {
            return;
        }

        _bestScore = score;
        _objective = residuals.Objective * problem.ObjectiveUnit;
        _dualObjective = residuals.DualObjective * problem.ObjectiveUnit;
        _variables.CopyFrom(point.Variables);
        _dual.CopyFrom(point.Dual);
    }

    public SdpSolution ToSolution(SdpStatus status, int iterations) =>
        new(status, problem.OriginalVariables(_variables), _objective, _dualObjective, iterations) { Y = problem.OriginalDual(_dual) };
}
