using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design.Tracking;

/// <summary>Coordinates in which every direction of the state is about equally dear to add to a proof's cost.</summary>
/// <remarks>
/// A direction is dear as far as the slopes' error reaches it. One that is not reached still counts a little, by its share of P.
/// </remarks>
internal sealed class CostMetric
{
    private readonly Matrix<double> _into, _back;

    /// <param name="p">P.</param>
    /// <param name="reached">From <see cref="Reached"/>.</param>
    public CostMetric(Matrix<double> p, Matrix<double> reached)
    {
        Matrix<double> identity = Linear.Identity(p.RowCount), outer = p.CholeskyOrNull() ?? identity;
        Matrix<double> inner = (reached.Congruent(outer) + (ProofThresholds.UnreachedShare * identity)).CholeskyOrNull() ?? identity;
        (_into, _back) = (outer.Transpose().Inverted().By(inner), inner.Inverted().By(outer.Transpose()));
    }

    /// <summary>How far w reaches each direction of x⁺ = Ax + Ew, at any frequency.</summary>
    /// <remarks>
    /// The covariance under white noise all but overlooks slow motion, so the answers to slow exponentials are added to it.
    /// </remarks>
    public static Matrix<double> Reached(Matrix<double> a, Matrix<double> e)
    {
        Matrix<double> white = e.By(e.Transpose());
        Matrix<double> Answer(int octaves) => (((1 + Math.Pow(4, -octaves)) * Linear.Identity(a.RowCount)) - a).Inverted().By(e);
        Matrix<double> slow = Enumerable.Range(1, 8).Select(Answer).Select(answer => answer.By(answer.Transpose())).Sum();
        return (Riccati.Solve(a.Transpose(), 0 * white, white) ?? white) + (slow / 4);
    }

    /// <summary>The cheapest matrix that is above both zero and a symmetric one: that one without its negative eigenvalues.</summary>
    public Matrix<double> Positive(Matrix<double> matrix)
    {
        Matrix<double> moved = matrix.Congruent(_into);
        return double.IsFinite(moved.Size()) ? moved.MapEigenvalues(value => Math.Max(value, 0)).Congruent(_back) : moved;
    }
}
