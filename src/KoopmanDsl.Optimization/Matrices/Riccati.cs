using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Optimization.Matrices;

/// <summary>The discrete algebraic Riccati equation, by structure-preserving doubling.</summary>
internal static class Riccati
{
    /// <summary>Each step doubles the horizon.</summary>
    private const int Steps = 60;

    /// <summary>The cost matrix X and the gain K of u = −Kx, for Q = q·I and R = r·I. Null where the cost is unbounded.</summary>
    public static (Matrix<double> Cost, Matrix<double> Gain)? Solve(
        Matrix<double> a, Matrix<double> b, double q, double r, CancellationToken cancellation = default)
    {
        Matrix<double> identity = Linear.Identity(a.RowCount), transition = a, reach = b.TransposeAndMultiply(b) / r, cost = identity * q;
        for (int step = 0; step < Steps && cost.ForAll(double.IsFinite); step++)
        {
            cancellation.ThrowIfCancellationRequested();
            var factor = (identity + (reach * cost)).LU();
            Matrix<double> damped = factor.Solve(transition), growth = transition.TransposeThisAndMultiply(cost) * damped;
            reach += (transition * factor.Solve(reach)).TransposeAndMultiply(transition);
            cost += (growth + growth.Transpose()) / 2;
            transition *= damped;
            if (growth.FrobeniusNorm() <= 1e-15 * cost.FrobeniusNorm() && transition.FrobeniusNorm() < 1e-3)
            {
                Matrix<double> weighted = b.TransposeThisAndMultiply(cost);
                return (cost, ((Linear.Identity(b.ColumnCount) * r) + (weighted * b)).Solve(weighted * a));
            }
        }

        return null;
    }
}
