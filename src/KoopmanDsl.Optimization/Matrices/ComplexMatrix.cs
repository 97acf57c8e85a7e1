using System.Numerics;
using System.Runtime.CompilerServices;

namespace KoopmanDsl.Optimization.Matrices;

/// <summary>A complex matrix of a few rows. The runtime makes a plain array many times faster than one of two dimensions.</summary>
internal readonly struct ComplexMatrix(int rows, int columns)
{
    /// <summary>Row by row.</summary>
    public Complex[] Entries { get; } = new Complex[rows * columns];

    public int Rows { get; } = rows;

    public int Columns { get; } = columns;

    public int Length => Entries.Length;

    public ref Complex this[int row, int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Entries[(row * Columns) + column];
    }
}
