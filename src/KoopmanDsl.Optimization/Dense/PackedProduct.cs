using System.Numerics;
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
    /// <summary>The depth of a panel of doubles, and the width of a block: a multiple of every kernel's rows and columns.</summary>
    public const int PanelDepth = 168;

    /// <summary>The same for any precision. A block has about the same bytes in each.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int PanelOf<T>() => typeof(T) == typeof(float) ? 240 : PanelDepth;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply<T>(Processor processor, MatrixView<T> c, T factor, MatrixView<T> a, MatrixView<T> b, ProductOptions options)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        TileKernel<T> kernel = processor.KernelFor<T>();
        bool transposed = (options & ProductOptions.TransposeLeft) != 0, upper = (options & ProductOptions.Upper) != 0;
        int panel = PanelOf<T>(), width = c.Columns >= 4 * panel ? panel : 48;
        int blocks = (c.Columns + width - 1) / width;
        using var left = new PackingBuffer<T>((c.Rows + kernel.Rows) * panel);
        for (int start = 0; start < b.Rows; start += panel)
        {
            int first = start, depth = Math.Min(panel, b.Rows - start);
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
                using var right = new PackingBuffer<T>(width * panel);
                PackColumns(b.Slice(first, column, depth, columns), kernel.Columns, right.Data);
                var operands = new Tile<T> { A = left.Data, B = right.Data, Depth = depth, Factor = factor, Adds = adds };
                MultiplyBlock(kernel, c.Slice(0, column, c.Rows, columns), operands, upper ? column : c.Rows);
            });
        }
    }

    /// <summary>Cuts a matrix into strips of <paramref name="width"/> columns, and stores each strip's rows one after another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void PackColumns<T>(MatrixView<T> source, int width, T* packed)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        // A few rows at a time keep both the reads and the writes within a few streams.
        const int Band = 8;
        for (int top = 0; top < source.Rows; top += Band)
        {
            int rows = Math.Min(Band, source.Rows - top);
            for (int column = 0; column < source.Columns; column += width)
            {
                int count = Math.Min(width, source.Columns - column);
                T* from = source.Data + top * source.Stride + column, to = packed + (nint)column * source.Rows + top * width;
                for (int row = 0; row < rows; row++, from += source.Stride, to += width)
                {
                    nint i = 0;
                    for (; i + Vector256<T>.Count <= count; i += Vector256<T>.Count)
                    {
                        Vector256.Load(from + i).Store(to + i);
                    }

                    for (; i + Vector128<T>.Count <= count; i += Vector128<T>.Count)
                    {
                        Vector128.Load(from + i).Store(to + i);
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
    public static void MultiplyBlock<T>(TileKernel<T> kernel, MatrixView<T> c, in Tile<T> operands, int diagonalRow)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Tile<T> tile = operands;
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
            T* upcoming = tile.A + sliver;
            for (int column = first; column < c.Columns; column += kernel.Columns, upcoming += share)
            {
                // Each tile asks for its share of the next sliver of A. A prefetch past the buffer is harmless.
                for (int i = 0; Sse.IsSupported && i < Math.Min(share, sliver); i += Arena.CacheLine / sizeof(T))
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
    private static void PackRows<T>(MatrixView<T> source, int height, T* packed)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int row = 0; row < source.Rows; row++)
        {
            T* from = source.Data + row * source.Stride, to = packed + (nint)(row - row % height) * source.Columns + row % height;
            for (int column = 0; column < source.Columns; column++, to += height)
            {
                *to = from[column];
            }
        }
    }
}
