using KoopmanDsl.Optimization.Dense;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Optimization.Tests.Dense;

/// <summary>Moves matrices between MathNet, which is the reference, and the kernels.</summary>
internal static class Matrices
{
    /// <summary>Surrounds every loaded matrix, to show a write past its edge.</summary>
    private const double Fence = 12345;

    public static Matrix<double> Random(int rows, int columns, int seed) => Matrix<double>.Build.Random(rows, columns, seed);

    /// <summary>Diagonally dominant, so positive definite.</summary>
    public static Matrix<double> Definite(int order)
    {
        Matrix<double> a = Random(order, order, order);
        return a + a.Transpose() + 8 * order * Matrix<double>.Build.DenseIdentity(order);
    }

    public static MatrixView<double> Load(this Arena arena, Matrix<double> matrix)
    {
        MatrixView<double> fenced = arena.Matrix(matrix.RowCount + 2, matrix.ColumnCount + 2);
        for (int row = 0; row < fenced.Rows; row++)
        {
            fenced.Row(row).Span.Fill(Fence);
        }

        MatrixView<double> view = fenced.Slice(1, 1, matrix.RowCount, matrix.ColumnCount);
        for (int row = 0; row < view.Rows; row++)
        {
            matrix.Row(row).ToArray().CopyTo(view.Row(row).Span);
        }

        return view;
    }

    /// <summary>Reads back a loaded matrix, and checks its fence.</summary>
    public static Matrix<double> Read(this MatrixView<double> view)
    {
        Assert.All(Enumerable.Range(0, view.Rows), row => Assert.Equal((Fence, Fence), (view[row, -1], view[row, view.Columns])));
        Assert.All(Enumerable.Range(0, view.Columns), column => Assert.Equal((Fence, Fence), (view[-1, column], view[view.Rows, column])));
        return Matrix<double>.Build.Dense(view.Rows, view.Columns, (row, column) => view[row, column]);
    }

    public static void AssertClose(Matrix<double> expected, Matrix<double> actual) =>
        Assert.InRange((expected - actual).FrobeniusNorm(), 0, 1e-13 * expected.FrobeniusNorm());
}
