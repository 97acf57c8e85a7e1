using System.Runtime.Intrinsics;

namespace KoopmanDsl.Optimization.Dense.Tiles;

/// <summary>The innermost loop of every matrix product, factorisation and triangular solve, at one vector width.</summary>
internal abstract class TileKernel(int rows, int columns)
{
    public static TileKernel Widest { get; } = OfWidth(
        Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : Vector128.IsHardwareAccelerated ? 128 : 64);

    /// <summary>The most rows that a tile may have.</summary>
    public int Rows { get; } = rows;

    /// <summary>The most columns that a tile may have.</summary>
    public int Columns { get; } = columns;

    /// <summary>For vectors of 512, 256 or 128 bits, or 64 for scalars. The runtime emulates a width that the hardware lacks.</summary>
    public static TileKernel OfWidth(int bits) => bits switch
    {
        512 => new RegisterKernel<Lanes512, Vector512<double>>(OfWidth(256)),
        256 => new RegisterKernel<Lanes256, Vector256<double>>(OfWidth(64)),
        128 => new RegisterKernel<Lanes128, Vector128<double>>(OfWidth(64)),
        64 => new RegisterKernel<Lanes64, double>(null),
        _ => throw new ArgumentOutOfRangeException(nameof(bits), bits, "A vector has 64, 128, 256 or 512 bits."),
    };

    /// <summary>Each entry is summed in order of depth, so its value does not depend on how a product is cut into tiles.</summary>
    public abstract void Multiply(in Tile tile);
}
