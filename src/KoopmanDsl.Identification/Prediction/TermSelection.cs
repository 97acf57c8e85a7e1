using KoopmanDsl.Optimization.Fitting;
using KoopmanDsl.Optimization.Matrices;
using static KoopmanDsl.Identification.Prediction.FitThresholds;

namespace KoopmanDsl.Identification.Prediction;

/// <summary>Forward selection for one target: each next term is the regressor that lowers the one-step error most.</summary>
internal sealed class TermSelection
{
    // What the chosen terms leave of each regressor, which began at unit length, and of the target.
    private readonly double[][] _remainders;
    private readonly double[] _residual;
    private readonly double _rounding;
    private readonly List<int> _chosen = [];

    public TermSelection(TriangularFactor factor, int regressors, int target)
    {
        _remainders =
            [.. Enumerable.Range(0, regressors).Select(j => factor.Column(j, regressors, factor.Norm(j) > 0 ? factor.Norm(j) : 1))];
        _residual = factor.Column(target, regressors);
        _rounding = RoundedTarget * factor.Norm(target);
    }

    /// <summary>The first terms, in the order of the regressors. They are fewer if no other would help.</summary>
    public int[] First(int count, CancellationToken cancellation)
    {
        while (_chosen.Count < count && Best() is { } best)
        {
            cancellation.ThrowIfCancellationRequested();
            _chosen.Add(best);
            double[] direction = [.. _remainders[best]];
            VectorOps.Scale(1 / VectorOps.Norm(direction), direction);
            foreach (double[] column in _remainders.Append(_residual))
            {
                VectorOps.AddScaled(-VectorOps.Dot(direction, column), direction, column);
            }
        }

        return [.. _chosen.Take(count).Order()];
    }

    private int? Best()
    {
        (int? best, double most) = (null, _rounding);
        for (int j = 0; j < _remainders.Length; j++)
        {
            double length = VectorOps.Norm(_remainders[j]);
            double gain = length > 100 * Regression.RankTolerance ? Math.Abs(VectorOps.Dot(_remainders[j], _residual)) / length : 0;
            if (gain > most * (1 + Tie))
            {
                (best, most) = (j, gain);
            }
        }

        return best;
    }
}
