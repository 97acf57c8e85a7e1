using System.Numerics;

namespace KoopmanDsl.Optimization.Dense.Tiles;

/// <summary>C = Factor · A B, or C += the same, for a C that fits in the registers. Steps count numbers.</summary>
internal unsafe struct Tile<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public T* A;
    public nint ARowStep;
    public nint ADepthStep;
    public T* B;
    public nint BDepthStep;
    public T* C;
    public nint CRowStep;
    public int Rows;
    public int Columns;
    public int Depth;
    public T Factor;
    public bool Adds;
}
