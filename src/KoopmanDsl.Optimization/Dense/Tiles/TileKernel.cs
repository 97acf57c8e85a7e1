using System.Numerics;
using System.Runtime.Intrinsics;

namespace KoopmanDsl.Optimization.Dense.Tiles;

/// <summary>The innermost loop of every matrix product, factorisation and triangular solve, at one vector width.</summary>
internal abstract class TileKernel<T>(int rows, int columns)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The most rows that a tile may have.</summary>
    public int Rows { get; } = rows;

    /// <summary>The most columns that a tile may have.</summary>
    public int Columns { get; } = columns;

    /// <summary>Each entry is summed in order of depth, so its value does not depend on how a product is cut into tiles.</summary>
    public abstract void Multiply(in Tile<T> tile);
}

/// <summary>Makes the kernels.</summary>
internal static class TileKernel
{
    public static TileKernel<double> Widest { get; } = OfWidth<double>(WidestBits);

    public static int WidestBits =>
        Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : Vector128.IsHardwareAccelerated ? 128 : 64;

    /// <summary>For vectors of 512, 256 or 128 bits, or 64 for scalars. The runtime emulates a width that the hardware lacks.</summary>
    public static TileKernel<T> OfWidth<T>(int bits)
        where T : unmanaged, IFloatingPointIeee754<T> => bits switch
        {
            512 => new RegisterKernel<T, Lanes512<T>, Vector512<T>>(OfWidth<T>(256)),
            256 => new RegisterKernel<T, Lanes256<T>, Vector256<T>>(OfWidth<T>(typeof(T) == typeof(float) ? 128 : 64)),
            128 => new RegisterKernel<T, Lanes128<T>, Vector128<T>>(OfWidth<T>(64)),
            64 => new RegisterKernel<T, OneLane<T>, T>(null),
            _ => throw new ArgumentOutOfRangeException(nameof(bits), bits, "A vector has 64, 128, 256 or 512 bits."),
        };
}
