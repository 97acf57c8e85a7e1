using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Optimization.Matrices;

/// <summary>
/// The Riccati equation X = AᵀX(I + GX)⁻¹A + Q, for a G of either sign: a controller lowers the cost, and an adversary raises it.
/// </summary>
internal static class Riccati
{
    /// <summary>Each step doubles the horizon.</summary>
    private const int Steps = 26;

    /// <summary>A smaller share of the cost is rounding, and a horizon after which A has shrunk to that size has seen it all.</summary>
    private const double Negligible = 1e-7, Vanished = 1e-6;

    /// <summary>X and the K of u = −Kx that minimise the sum of xᵀQx + 2uᵀNx + uᵀRu. Null where the cost is unbounded.</summary>
    /// <remarks>The cross term goes once u is counted from the input that is best for the present sample alone.</remarks>
    public static (Matrix<double> Cost, Matrix<double> Gain)? Regulator(
        Matrix<double> a, Matrix<double> b, Matrix<double> q, Matrix<double> n, Matrix<double> r, CancellationToken cancellation = default)
    {
        Matrix<double> inverse = r.Inverted();
        if (Solve(a - b.By(inverse.By(n)), inverse.Congruent(b.Transpose()), q - inverse.Congruent(n), cancellation) is not { } cost)
        {
            return null;
        }

        Matrix<double> weighted = b.Transpose().By(cost);
        return (cost, (r + weighted.By(b)).Inverted().By(weighted.By(a) + n));
    }

    /// <summary>Null where the cost is unbounded.</summary>
    public static Matrix<double>? Solve(Matrix<double> a, Matrix<double> g, Matrix<double> q, CancellationToken cancellation = default)
    {
        Matrix<double> identity = Linear.Identity(a.RowCount);
        for (int step = 0; step < Steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            Matrix<double> damping = (identity + g.By(q)).Inverted(), damped = damping.By(a), transposed = a.Transpose();
            Matrix<double> growth = transposed.By(q.By(damped)).Symmetrized();

            // A longer horizon never costs less, unless the adversary's optimum has passed through infinity.
            if (!(growth.Diagonal().Minimum() >= -Negligible * q.Size()) || !double.IsFinite(growth.Size()))
            {
                return null;
            }

            (a, g, q) = (a.By(damped), g + a.By(damping.By(g)).By(transposed).Symmetrized(), q + growth);
            if (growth.Size() <= Negligible * q.Size() && a.Size() < Vanished)
            {
                return q;
            }
        }

        return null;
    }
}
