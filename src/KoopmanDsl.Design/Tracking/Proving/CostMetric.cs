using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace KoopmanDsl.Design.Tracking;

/// <summary>Coordinates in which every direction of the state is about equally dear to add to a proof's cost.</summary>
/// <remarks>
/// A direction is dear as far as the slopes' error reaches it. One that is not reached still counts a little, by its share of P.
/// </remarks>
internal sealed class CostMetric
{
    private const double Unreached = 0.01;

    private readonly Matrix<double> _into, _back;

    /// <param name="p">P.</param>
    /// <param name="reached">From <see cref="Reached"/>.</param>
    public CostMetric(Matrix<double> p, Matrix<double> reached)
    {
        Matrix<double> outer = Factor(p), inner = Factor(reached.Congruent(outer) + (Unreached * Linear.Identity(p.RowCount)));
        (_into, _back) = (outer.Transpose().Inverted().By(inner), inner.Inverted().By(outer.Transpose()));
    }

    /// <summary>How far w reaches each direction of x⁺ = Ax + Ew, at any frequency.</summary>
    /// <remarks>
    /// The covariance under white noise all but overlooks slow motion, so the answers to slow exponentials are added to it.
    /// </remarks>
    public static Matrix<double> Reached(Matrix<double> a, Matrix<double> e)
    {
        Matrix<double> white = e.By(e.Transpose());
        return Enumerable.Range(1, 8)
            .Select(octaves => (((1 + Math.Pow(4, -octaves)) * Linear.Identity(a.RowCount)) - a).Inverted().By(e))
            .Aggregate(
                Doubling.Solve(a.Transpose(), 0 * white, white) ?? white, (sum, answer) => sum + (0.25 * answer.By(answer.Transpose())));
    }

    /// <summary>The lower-triangular C with CCᵀ = M.</summary>
    public static Matrix<double> Factor(Matrix<double> matrix)
    {
        Matrix<double> factor = matrix.Clone();
        factor.FactorInPlace();
        return factor.LowerTriangle();
    }

    /// <summary>The cheapest matrix that is above both zero and a symmetric one: that one without its negative eigenvalues.</summary>
    public Matrix<double> Positive(Matrix<double> matrix)
    {
        Matrix<double> moved = matrix.Congruent(_into);
        if (!double.IsFinite(moved.Size()))
        {
            return moved;
        }

        Evd<double> eigen = moved.Evd(Symmetricity.Symmetric);
        return Linear.Diagonal(eigen.EigenValues.Select(value => Math.Max(value.Real, 0)))
            .Congruent(eigen.EigenVectors.Transpose().By(_back));
    }
}
