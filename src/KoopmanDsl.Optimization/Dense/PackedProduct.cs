using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using KoopmanDsl.Optimization.Dense.Tiles;

namespace KoopmanDsl.Optimization.Dense;

/// <summary>
/// A large product, one panel of depth at a time. All threads share the panel of A, packed in slivers one tile high.
/// Each task packs a block of B that stays in its level 2 cache, and owns those columns of C.
/// </summary>
internal static unsafe class PackedProduct
{
    public const int PanelDepth = 168;

    /// <summary>A multiple of every kernel's rows and columns.</summary>
    public const int BlockColumns = 168;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(Processor processor, MatrixView c, double factor, MatrixView a, MatrixView b, ProductOptions options)
    {
        TileKernel kernel = processor.Kernel;
        bool transposed = (options & ProductOptions.TransposeLeft) != 0, upper = (options & ProductOptions.Upper) != 0;
        int width = c.Columns >= 4 * BlockColumns ? BlockColumns : 48;
        int blocks = (c.Columns + width - 1) / width;
        using var left = new PackingBuffer((c.Rows + kernel.Rows) * PanelDepth);
        for (int start = 0; start < b.Rows; start += PanelDepth)
        {
            int first = start, depth = Math.Min(PanelDepth, b.Rows - start);
            bool adds = start > 0 || (options & ProductOptions.Add) != 0;
            if (transposed)
            {
                PackColumns(a.Slice(start, 0, depth, c.Rows), kernel.Rows, left.Data);
            }
            else
            {
                PackRows(a.Slice(0, start, c.Rows, depth), kernel.Rows, left.Data);
            }

            processor.For(blocks, (upper ? 0.5 : 1) * c.Rows * c.Columns * depth, (task, _) =>
            {
                // From the right, because the tallest blocks of a triangle should not come last.
                int column = (blocks - 1 - task) * width, columns = Math.Min(width, c.Columns - column);
                using var right = new PackingBuffer(width * PanelDepth);
                PackColumns(b.Slice(first, column, depth, columns), kernel.Columns, right.Data);
                var operands = new Tile { A = left.Data, B = right.Data, Depth = depth, Factor = factor, Adds = adds };
                MultiplyBlock(kernel, c.Slice(0, column, c.Rows, columns), operands, upper ? column : c.Rows);
            });
        }
    }

    /// <summary>Cuts a matrix into strips of <paramref name="width"/> columns, and stores each strip's rows one after another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void PackColumns(MatrixView source, int width, double* packed)
    {
        // A few rows at a time keep both the reads and the writes within a few streams.
        const int Band = 8;
        for (int top = 0; top < source.Rows; top += Band)
        {
            int rows = Math.Min(Band, source.Rows - top);
            for (int column = 0; column < source.Columns; column += width)
            {
                int count = Math.Min(width, source.Columns - column);
                double* from = source.Data + top * source.Stride + column, to = packed + (nint)column * source.Rows + top * width;
                for (int row = 0; row < rows; row++, from += source.Stride, to += width)
                {
                    nint i = 0;
                    for (; i + 4 <= count; i += 4)
                    {
                        Vector256.Load(from + i).Store(to + i);
                    }

                    for (; i < count; i++)
                    {
                        to[i] = from[i];
                    }
                }
            }
        }
    }

    /// <summary>Multiplies packed operands into a block of C, down to the diagonal, which enters it at the given row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void MultiplyBlock(TileKernel kernel, MatrixView c, in Tile operands, int diagonalRow)
    {
        Tile tile = operands;
        tile.ARowStep = 1;
        tile.ADepthStep = kernel.Rows;
        tile.BDepthStep = kernel.Columns;
        tile.CRowStep = c.Stride;
        int sliver = kernel.Rows * tile.Depth, share = sliver * kernel.Columns / c.Columns;
        for (int row = 0; row < Math.Min(c.Rows, diagonalRow + c.Columns); row += kernel.Rows)
        {
            tile.A = operands.A + (nint)row * tile.Depth;
            tile.Rows = Math.Min(kernel.Rows, c.Rows - row);
            int first = row <= diagonalRow ? 0 : (row - diagonalRow) / kernel.Columns * kernel.Columns;
            double* upcoming = tile.A + sliver;
            for (int column = first; column < c.Columns; column += kernel.Columns, upcoming += share)
            {
                // Each tile asks for its share of the next sliver of A. A prefetch past the buffer is harmless.
                for (int i = 0; Sse.IsSupported && i < Math.Min(share, sliver); i += Arena.CacheLine / sizeof(double))
                {
                    Sse.Prefetch1(upcoming + i);
                }

                tile.B = operands.B + column * tile.Depth;
                tile.C = c.Data + row * c.Stride + column;
                tile.Columns = Math.Min(kernel.Columns, c.Columns - column);
                kernel.Multiply(tile);
            }
        }
    }

    /// <summary><see cref="PackColumns"/> of the transpose.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void PackRows(MatrixView source, int height, double* packed)
    {
        for (int row = 0; row < source.Rows; row++)
        {
            double* from = source.Data + row * source.Stride, to = packed + (nint)(row - row % height) * source.Columns + row % height;
            for (int column = 0; column < source.Columns; column++, to += height)
            {
                *to = from[column];
            }
        }
    }
}
