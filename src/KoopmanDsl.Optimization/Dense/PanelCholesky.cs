using KoopmanDsl.Optimization.Dense.Tiles;
using static KoopmanDsl.Optimization.Dense.PackedProduct;

namespace KoopmanDsl.Optimization.Dense;

/// <summary>
/// The Cholesky factor of a large matrix, one panel of rows at a time. The panel is packed as it is solved, and the next diagonal
/// block is factored while the other threads still update the rest, so no thread waits for it.
/// </summary>
internal sealed unsafe class PanelCholesky : IDisposable
{
    private readonly Processor processor;
    private readonly MatrixView matrix;
    private readonly VectorView floors;
    private readonly PackingBuffer diagonal, left, right;
    private bool definite = true;

    private PanelCholesky(Processor processor, MatrixView matrix, VectorView floors)
    {
        this.processor = processor;
        this.matrix = matrix;
        this.floors = floors;
        diagonal = new PackingBuffer(PanelDepth * PanelDepth);
        left = new PackingBuffer(matrix.Rows * PanelDepth);
        right = new PackingBuffer(matrix.Rows * PanelDepth);
    }

    /// <summary><see cref="Cholesky.Factor"/> for a matrix of more than one panel.</summary>
    public static bool Factor(Processor processor, MatrixView matrix, VectorView floors)
    {
        using var factorisation = new PanelCholesky(processor, matrix, floors);
        factorisation.FactorDiagonal(0);
        for (int end = PanelDepth; end < matrix.Rows; end += PanelDepth)
        {
            factorisation.SolvePanel(end);
            factorisation.UpdateRest(end);
        }

        return factorisation.definite;
    }

    public void Dispose()
    {
        diagonal.Dispose();
        left.Dispose();
        right.Dispose();
    }

    private static int Blocks(int columns) => (columns + BlockColumns - 1) / BlockColumns;

    private void FactorDiagonal(int start)
    {
        int size = Math.Min(PanelDepth, matrix.Rows - start);
        MatrixView block = matrix.Slice(start, start, size, size), compact = diagonal.AsMatrix(size, size);
        compact.CopyFrom(block);
        definite &= Cholesky.FactorUnpacked(processor.Kernel, compact, floors.Length == 0 ? floors : floors.Slice(start, size));
        block.CopyFrom(compact);
    }

    private void SolvePanel(int end)
    {
        int rest = matrix.Rows - end;
        TileKernel kernel = processor.Kernel;
        processor.For(Blocks(rest), 0.5 * rest * PanelDepth * PanelDepth, (task, _) =>
        {
            int column = task * BlockColumns, columns = Math.Min(BlockColumns, rest - column);
            using var buffer = new PackingBuffer(PanelDepth * BlockColumns);
            MatrixView block = matrix.Slice(end - PanelDepth, end + column, PanelDepth, columns);
            MatrixView compact = buffer.AsMatrix(PanelDepth, columns);
            compact.CopyFrom(block);
            Triangular.SolveUnpacked(kernel, diagonal.AsMatrix(PanelDepth, PanelDepth), compact);
            block.CopyFrom(compact);
            PackColumns(compact, kernel.Rows, left.Data + column * PanelDepth);
            PackColumns(compact, kernel.Columns, right.Data + column * PanelDepth);
        });
    }

    private void UpdateRest(int end)
    {
        MatrixView rest = matrix.Trailing(end);
        int blocks = Blocks(rest.Rows), next = Math.Min(blocks, Blocks(PanelDepth));
        processor.For(1 + blocks - next, 0.5 * rest.Rows * rest.Rows * PanelDepth, (task, _) =>
        {
            if (task > 0)
            {
                // From the right, so that the shortest blocks come last.
                UpdateBlock(rest, blocks - task);
                return;
            }

            for (int block = 0; block < next; block++)
            {
                UpdateBlock(rest, block);
            }

            FactorDiagonal(end);
        });
    }

    private void UpdateBlock(MatrixView rest, int block)
    {
        int column = block * BlockColumns;
        var operands = new Tile { A = left.Data, B = right.Data + column * PanelDepth, Depth = PanelDepth, Factor = -1, Adds = true };
        MultiplyBlock(processor.Kernel, rest.Slice(0, column, rest.Rows, Math.Min(BlockColumns, rest.Rows - column)), operands, column);
    }
}
