using KoopmanDsl.Optimization.Dense.Tiles;
using static KoopmanDsl.Optimization.Dense.PackedProduct;

namespace KoopmanDsl.Optimization.Dense;

/// <summary>
/// The Cholesky factor of a large matrix, one panel of rows at a time. The panel is packed as it is solved, and the next diagonal
/// block is factored while the other threads still update the rest, so no thread waits for it.
/// </summary>
internal sealed unsafe class PanelCholesky : IDisposable
{
    private readonly Processor _processor;
    private readonly MatrixView _matrix;
    private readonly VectorView _floors;
    private readonly PackingBuffer _diagonal, _left, _right;
    private bool _definite = true;

    private PanelCholesky(Processor processor, MatrixView matrix, VectorView floors)
    {
        _processor = processor;
        _matrix = matrix;
        _floors = floors;
        _diagonal = new PackingBuffer(PanelDepth * PanelDepth);
        _left = new PackingBuffer(matrix.Rows * PanelDepth);
        _right = new PackingBuffer(matrix.Rows * PanelDepth);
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

        return factorisation._definite;
    }

    public void Dispose()
    {
        _diagonal.Dispose();
        _left.Dispose();
        _right.Dispose();
    }

    private static int Blocks(int columns) => (columns + BlockColumns - 1) / BlockColumns;

    private void FactorDiagonal(int start)
    {
        int size = Math.Min(PanelDepth, _matrix.Rows - start);
        MatrixView block = _matrix.Slice(start, start, size, size), compact = _diagonal.AsMatrix(size, size);
        compact.CopyFrom(block);
        _definite &= Cholesky.FactorUnpacked(_processor.Kernel, compact, _floors.Length == 0 ? _floors : _floors.Slice(start, size));
        block.CopyFrom(compact);
    }

    private void SolvePanel(int end)
    {
        int rest = _matrix.Rows - end;
        TileKernel kernel = _processor.Kernel;
        _processor.For(Blocks(rest), 0.5 * rest * PanelDepth * PanelDepth, (task, _) =>
        {
            int column = task * BlockColumns, columns = Math.Min(BlockColumns, rest - column);
            using var buffer = new PackingBuffer(PanelDepth * BlockColumns);
            MatrixView block = _matrix.Slice(end - PanelDepth, end + column, PanelDepth, columns);
            MatrixView compact = buffer.AsMatrix(PanelDepth, columns);
            compact.CopyFrom(block);
            Triangular.SolveUnpacked(kernel, _diagonal.AsMatrix(PanelDepth, PanelDepth), compact);
            block.CopyFrom(compact);
            PackColumns(compact, kernel.Rows, _left.Data + column * PanelDepth);
            PackColumns(compact, kernel.Columns, _right.Data + column * PanelDepth);
        });
    }

    private void UpdateRest(int end)
    {
        MatrixView rest = _matrix.Trailing(end);
        int blocks = Blocks(rest.Rows), next = Math.Min(blocks, Blocks(PanelDepth));
        _processor.For(1 + blocks - next, 0.5 * rest.Rows * rest.Rows * PanelDepth, (task, _) =>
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
        var operands = new Tile { A = _left.Data, B = _right.Data + column * PanelDepth, Depth = PanelDepth, Factor = -1, Adds = true };
        MultiplyBlock(_processor.Kernel, rest.Slice(0, column, rest.Rows, Math.Min(BlockColumns, rest.Rows - column)), operands, column);
    }
}
