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
    public static void Multiply(Processor processor, MatrixView c, double factor, MatrixView a, MatrixView b, ProductOptions options)
    {
        if ((long)b.Rows * b.Columns <= UnpackedSize)
        {
            MultiplyUnpacked(processor.Kernel, c, factor, a, b, options);
        }
        else
        {
            PackedProduct.Multiply(processor, c, factor, a, b, options);
        }
    }

    /// <summary>The same on the calling thread, reading the operands where they lie.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void MultiplyUnpacked(TileKernel kernel, MatrixView c, double factor, MatrixView a, MatrixView b, ProductOptions options)
    {
        bool transposed = (options & ProductOptions.TransposeLeft) != 0;
        var tile = new Tile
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
