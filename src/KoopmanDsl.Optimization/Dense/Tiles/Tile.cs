namespace KoopmanDsl.Optimization.Dense.Tiles;

/// <summary>C = Factor · A B, or C += the same, for a C that fits in the registers. Steps count numbers.</summary>
internal unsafe struct Tile
{
    public double* A;
    public nint ARowStep;
    public nint ADepthStep;
    public double* B;
    public nint BDepthStep;
    public double* C;
    public nint CRowStep;
    public int Rows;
    public int Columns;
    public int Depth;
    public double Factor;
    public bool Adds;
}
