using System.Numerics;
using System.Runtime.CompilerServices;
using KoopmanDsl.Optimization.Dense.Tiles;

namespace KoopmanDsl.Optimization.Dense;

/// <summary>GEMM and SYRK.</summary>
internal static unsafe class MatrixProduct
{
    /// <summary>A right operand of at most this many numbers stays in the level 2 cache as it lies.</summary>
    private const int UnpackedSize = 180 * 180;

    /// <summary>C = factor · A B, varied by <paramref name="options"/>. C must not overlap A or B.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply<T>(Processor processor, MatrixView<T> c, T factor, MatrixView<T> a, MatrixView<T> b, ProductOptions options)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if ((long)b.Rows * b.Columns <= UnpackedSize)
        {
            MultiplyUnpacked(processor.KernelFor<T>(), c, factor, a, b, options);
        }
        else
        {
            PackedProduct.Multiply(processor, c, factor, a, b, options);
        }
    }

    /// <summary>The same on the calling thread, reading the operands where they lie.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void MultiplyUnpacked<T>(
        TileKernel<T> kernel, MatrixView<T> c, T factor, MatrixView<T> a, MatrixView<T> b, ProductOptions options)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        bool transposed = (options & ProductOptions.TransposeLeft) != 0;
        var tile = new Tile<T>
        {
            ARowStep = transposed ? 1 : a.Stride,
            ADepthStep = transposed ? a.Stride : 1,
            BDepthStep = b.Stride,
            CRowStep = c.Stride,
            Depth = b.Rows,
            Factor = factor,
            Adds = (options & ProductOptions.Add) != 0,
        };
        for (int row = 0; row < c.Rows; row += kernel.Rows)
        {
            tile.A = a.Data + row * tile.ARowStep;
            tile.Rows = Math.Min(kernel.Rows, c.Rows - row);
            for (int column = (options & ProductOptions.Upper) != 0 ? row : 0; column < c.Columns; column += kernel.Columns)
            {
                tile.B = b.Data + column;
                tile.C = c.Data + row * c.Stride + column;
                tile.Columns = Math.Min(kernel.Columns, c.Columns - column);
                kernel.Multiply(tile);
            }
        }
    }
}
