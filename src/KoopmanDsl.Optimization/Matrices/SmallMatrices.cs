using KoopmanDsl.Optimization.Dense;
using KoopmanDsl.Optimization.Dense.Tiles;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Optimization.Matrices;

/// <summary>The solver's kernels on MathNet's dense matrices, for the loops in which MathNet's own take ten times as long.</summary>
/// <remarks>MathNet stores by columns and the kernels by rows, so each kernel sees the transposes.</remarks>
internal static unsafe class SmallMatrices
{
    public static Matrix<double> Zeros(int rows, int columns) => Matrix<double>.Build.Dense(rows, columns);

    public static Span<double> ColumnSpan(this Matrix<double> matrix, int column) =>
        matrix.AsColumnMajorArray().AsSpan(column * matrix.RowCount, matrix.RowCount);

    /// <summary>AB.</summary>
    public static Matrix<double> By(this Matrix<double> a, Matrix<double> b)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(b.RowCount, a.ColumnCount);
        Matrix<double> product = Zeros(a.RowCount, b.ColumnCount);
        fixed (double* left = a.AsColumnMajorArray(), right = b.AsColumnMajorArray(), result = product.AsColumnMajorArray())
        {
            MatrixProduct.MultiplyUnpacked(TileKernel.Widest, View(result, product), 1, View(right, b), View(left, a), ProductOptions.None);
        }

        return product;
    }

    /// <summary>AᵀXA, exactly symmetric.</summary>
    public static Matrix<double> Congruent(this Matrix<double> x, Matrix<double> a) => a.Transpose().By(x.By(a)).Symmetrized();

    /// <summary>Replaces a square matrix by its symmetric part.</summary>
    public static Matrix<double> Symmetrized(this Matrix<double> matrix)
    {
        fixed (double* data = matrix.AsColumnMajorArray())
        {
            View(data, matrix).Symmetrize();
        }

        return matrix;
    }

    /// <summary>The sum of xxᵀ over so many vectors, which <paramref name="write"/> gives by their number.</summary>
    public static Matrix<double> Gram(int order, int count, Action<int, Span<double>> write)
    {
        const int Batch = 64;
        Matrix<double> gram = Zeros(order, order), batch = Zeros(order, Batch);
        fixed (double* sum = gram.AsColumnMajorArray(), vectors = batch.AsColumnMajorArray())
        {
            for (int first = 0; first < count; first += Batch)
            {
                var filled = new MatrixView(vectors, Math.Min(Batch, count - first), order, order);
                for (int i = 0; i < filled.Rows; i++)
                {
                    write(first + i, batch.ColumnSpan(i));
                }

                MatrixProduct.MultiplyUnpacked(
                    TileKernel.Widest, View(sum, gram), 1, filled, filled, ProductOptions.Symmetric | ProductOptions.Add);
            }

            View(sum, gram).MirrorUpper();
        }

        return gram;
    }

    /// <summary>Overwrites a symmetric matrix with its Cholesky factor, and tells whether it was positive definite.</summary>
    public static bool FactorInPlace(this Matrix<double> matrix)
    {
        fixed (double* data = matrix.AsColumnMajorArray())
        {
            return Cholesky.FactorUnpacked(TileKernel.Widest, View(data, matrix), default);
        }
    }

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
        Matrix<double> both = a.Stack(Linear.Identity(n));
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

    /// <summary>The Frobenius norm.</summary>
    public static double Size(this Matrix<double> matrix) => VectorOps.Norm(matrix.AsColumnMajorArray());

    private static MatrixView View(double* data, Matrix<double> matrix) => new(data, matrix.ColumnCount, matrix.RowCount, matrix.RowCount);
}
