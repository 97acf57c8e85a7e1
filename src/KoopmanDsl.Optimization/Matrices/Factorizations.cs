using KoopmanDsl.Optimization.Dense;
using KoopmanDsl.Optimization.Dense.Tiles;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using static KoopmanDsl.Optimization.Matrices.AlgebraThresholds;
using static KoopmanDsl.Optimization.Matrices.Linear;

namespace KoopmanDsl.Optimization.Matrices;

/// <summary>Factors, inverses and eigenvalues of dense matrices.</summary>
internal static unsafe class Factorizations
{
    /// <summary>Overwrites a symmetric matrix with its Cholesky factor, and tells whether it was positive definite.</summary>
    public static bool FactorInPlace(this Matrix<double> matrix)
    {
        fixed (double* data = matrix.AsColumnMajorArray())
        {
            return Cholesky.FactorUnpacked(TileKernel.Widest, View(data, matrix), default);
        }
    }

    /// <summary>The lower-triangular C with CCᵀ = M, or null where M is not numerically positive definite.</summary>
    public static Matrix<double>? CholeskyOrNull(this Matrix<double> matrix) =>
        matrix.Clone() is var factor && factor.FactorInPlace() ? factor.LowerTriangle() : null;

    public static bool IsDefinite(this Matrix<double> matrix) => matrix.Clone().FactorInPlace();

    /// <summary>Solves in place with the leading block, as large as x, of the matrix that was factored.</summary>
    public static void SolveFactored(this Matrix<double> factor, Span<double> x)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(x.Length, factor.RowCount);
        fixed (double* data = factor.AsColumnMajorArray(), unknowns = x)
        {
            Cholesky.Solve(View(data, factor).Slice(0, 0, x.Length, x.Length), new(unknowns, x.Length));
        }
    }

    /// <summary>A⁻¹, by Gauss and Jordan's elimination on the columns. It is not finite where A is singular.</summary>
    public static Matrix<double> Inverted(this Matrix<double> a)
    {
        int n = a.RowCount;
        Matrix<double> both = a.Stack(Identity(n));
        double[] data = both.AsColumnMajorArray(), spare = new double[2 * n];
        for (int i = 0; i < n; i++)
        {
            int pivot = i;
            for (int j = i + 1; j < n; j++)
            {
                pivot = Math.Abs(data[(2 * n * j) + i]) > Math.Abs(data[(2 * n * pivot) + i]) ? j : pivot;
            }

            VectorOps.Multiply(1 / data[(2 * n * pivot) + i], data.AsSpan(2 * n * pivot, 2 * n), spare);
            Array.Copy(data, 2 * n * i, data, 2 * n * pivot, 2 * n);
            spare.CopyTo(data, 2 * n * i);
            for (int j = 0; j < n; j++)
            {
                if (j != i && data[(2 * n * j) + i] is not 0 and double entry)
                {
                    VectorOps.AddScaled(-entry, spare.AsSpan(i), data.AsSpan((2 * n * j) + i, (2 * n) - i));
                }
            }
        }

        return both.SubMatrix(n, n, 0, n);
    }

    /// <summary>The inverse of a lower-triangular matrix, with exact zeros above its diagonal.</summary>
    public static Matrix<double> LowerInverse(this Matrix<double> lower)
    {
        Matrix<double> inverse = Identity(lower.RowCount);
        for (int row = 0; row < lower.RowCount; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                double sum = inverse[row, column];
                for (int k = column; k < row; k++)
                {
                    sum -= lower[row, k] * inverse[k, column];
                }

                inverse[row, column] = sum / lower[row, row];
            }
        }

        return inverse;
    }

    /// <summary>The inverse of a matrix whose rows are in different units.</summary>
    public static Matrix<double> ScaledInverse(this Matrix<double> matrix)
    {
        Matrix<double> scale = Diagonal(matrix.RowNorms(2).Select(norm => 1 / norm));
        return (scale * matrix).Inverted() * scale;
    }

    /// <summary>The lower-triangular H with HᵀH = FᵀF.</summary>
    public static Matrix<double> LowerFactorOf(Matrix<double> factor)
    {
        int order = factor.ColumnCount;
        Matrix<double> reverse = Matrix<double>.Build.Dense(order, order, (row, column) => row + column == order - 1 ? 1 : 0);
        return (reverse * (factor * reverse).QR().R * reverse).LowerTriangle();
    }

    /// <summary>The square root of a symmetric matrix, with any negative eigenvalue taken as zero.</summary>
    public static Matrix<double> SquareRoot(this Matrix<double> symmetric) => symmetric.MapEigenvalues(x => Math.Sqrt(Math.Max(x, 0)));

    /// <summary>The symmetric matrix with the same eigenvectors, and a function of each eigenvalue.</summary>
    public static Matrix<double> MapEigenvalues(this Matrix<double> symmetric, Func<double, double> map)
    {
        Evd<double> eigen = symmetric.Evd(Symmetricity.Symmetric);
        return Diagonal(eigen.EigenValues.Select(value => map(value.Real))).Congruent(eigen.EigenVectors.Transpose());
    }

    /// <summary>An upper estimate of the largest magnitude among a matrix's eigenvalues, from the norm of a high power.</summary>
    public static double SpectralRadius(this Matrix<double> a)
    {
        double logarithm = 0;
        for (double power = 1; power < HighestPower && a.Size() is > 0 and double size; power *= 2)
        {
            logarithm += Math.Log(size) / power;
            if (logarithm * power < -60)
            {
                break;
            }

            a /= size;
            a = a.By(a);
        }

        return a.Size() == 0 ? 0 : Math.Exp(logarithm);
    }
}
