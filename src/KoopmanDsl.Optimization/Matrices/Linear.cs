using KoopmanDsl.Optimization.Dense;
using KoopmanDsl.Optimization.Dense.Tiles;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Optimization.Matrices;

/// <summary>Builds and multiplies dense matrices, on the solver's kernels where MathNet's own take ten times as long.</summary>
/// <remarks>MathNet stores by columns and the kernels by rows, so each kernel sees the transposes.</remarks>
internal static unsafe class Linear
{
    public static Matrix<double> Zeros(int rows, int columns) => Matrix<double>.Build.Dense(rows, columns);

    public static Matrix<double> ToMatrix(this double[][] rows) => Matrix<double>.Build.DenseOfRowArrays(rows);

    public static double[][] Scaled(this double[][] rows, double factor) => [.. rows.Select(row => Array.ConvertAll(row, x => x * factor))];

    public static Matrix<double> Identity(int order) => Matrix<double>.Build.DenseIdentity(order);

    public static Matrix<double> Diagonal(IEnumerable<double> entries) => Matrix<double>.Build.DenseOfDiagonalArray([.. entries]);

    /// <summary>‖Mx‖². A row that is shorter than x ends in zeros.</summary>
    public static double SquaredNorm(this double[][] matrix, ReadOnlySpan<double> vector)
    {
        double sum = 0;
        foreach (double[] row in matrix)
        {
            double entry = VectorOps.Dot(row, vector);
            sum += entry * entry;
        }

        return sum;
    }

    /// <summary>Mx. A row that is shorter than x ends in zeros.</summary>
    public static double[] Times(this double[][] matrix, ReadOnlySpan<double> vector)
    {
        double[] product = new double[matrix.Length];
        for (int row = 0; row < product.Length; row++)
        {
            product[row] = VectorOps.Dot(matrix[row], vector);
        }

        return product;
    }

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

    /// <summary>The mean of xxᵀ.</summary>
    public static Matrix<double> SecondMoment(int order, IEnumerable<double[]> vectors)
    {
        double[][] all = [.. vectors];
        return Gram(order, all.Length, (k, vector) => all[k].AsSpan(0, order).CopyTo(vector)) / all.Length;
    }

    public static Matrix<double> Sum(this IEnumerable<Matrix<double>> terms) => terms.Aggregate((sum, term) => sum + term);

    /// <summary>The Frobenius norm.</summary>
    public static double Size(this Matrix<double> matrix) => VectorOps.Norm(matrix.AsColumnMajorArray());

    internal static MatrixView View(double* data, Matrix<double> matrix) => new(data, matrix.ColumnCount, matrix.RowCount, matrix.RowCount);
}
