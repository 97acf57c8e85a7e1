using System.Numerics;
using System.Runtime.CompilerServices;

namespace KoopmanDsl.Optimization.Dense;

/// <summary>A row-major matrix in memory that something else owns, usually an <see cref="Arena"/>. Indices are not checked.</summary>
internal readonly unsafe struct MatrixView<T>(T* data, int rows, int columns, nint stride)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public readonly T* Data = data;
    public readonly int Rows = rows;
    public readonly int Columns = columns;

    /// <summary>The distance from one row to the next, in numbers.</summary>
    public readonly nint Stride = stride;

    public ref T this[int row, int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Data[row * Stride + column];
    }

    /// <summary>A row, from <paramref name="firstColumn"/> to its end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public VectorView<T> Row(int row, int firstColumn = 0) => new(Data + row * Stride + firstColumn, Columns - firstColumn);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public MatrixView<T> Slice(int row, int column, int rowCount, int columnCount) =>
        new(Data + row * Stride + column, rowCount, columnCount, Stride);

    /// <summary>What is left without the first <paramref name="count"/> rows and columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public MatrixView<T> Trailing(int count) => Slice(count, count, Rows - count, Columns - count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CopyFrom(MatrixView<T> source)
    {
        for (int row = 0; row < Rows; row++)
        {
            Row(row).CopyFrom(source.Row(row));
        }
    }

    /// <summary>Copies the upper triangle onto the lower one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MirrorUpper()
    {
        for (int row = 1; row < Rows; row++)
        {
            T* lower = Data + row * Stride, upper = Data + row;
            for (int column = 0; column < row; column++, upper += Stride)
            {
                lower[column] = *upper;
            }
        }
    }

    /// <summary>A = (A + Aᵀ) / 2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Symmetrize()
    {
        for (int row = 1; row < Rows; row++)
        {
            T* lower = Data + row * Stride, upper = Data + row;
            for (int column = 0; column < row; column++, upper += Stride)
            {
                lower[column] = *upper = T.CreateTruncating(0.5) * (lower[column] + *upper);
            }
        }
    }
}
