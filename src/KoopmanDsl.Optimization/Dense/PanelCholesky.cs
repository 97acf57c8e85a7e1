using System.Numerics;
using KoopmanDsl.Optimization.Dense.Tiles;
using static KoopmanDsl.Optimization.Dense.PackedProduct;

namespace KoopmanDsl.Optimization.Dense;

/// <summary>
/// The Cholesky factor of a large matrix, one panel of rows at a time. The panel is packed as it is solved, and the next diagonal
/// block is factored while the other threads still update the rest, so no thread waits for it.
/// </summary>
internal sealed unsafe class PanelCholesky<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Processor _processor;
    private readonly MatrixView<T> _matrix;
    private readonly VectorView<T> _floors;
    private readonly PackingBuffer<T> _diagonal, _left, _right;
    private bool _definite = true;

    private PanelCholesky(Processor processor, MatrixView<T> matrix, VectorView<T> floors)
    {
        _processor = processor;
        _matrix = matrix;
        _floors = floors;
        _diagonal = new PackingBuffer<T>(Panel * Panel);
        _left = new PackingBuffer<T>(matrix.Rows * Panel);
        _right = new PackingBuffer<T>(matrix.Rows * Panel);
    }

    /// <summary>The rows of a panel, and the columns of a block.</summary>
    private static int Panel => PanelOf<T>();

    /// <summary><see cref="Cholesky.Factor"/> for a matrix of more than one panel.</summary>
    public static bool Factor(Processor processor, MatrixView<T> matrix, VectorView<T> floors)
    {
        using var factorisation = new PanelCholesky<T>(processor, matrix, floors);
        factorisation.FactorDiagonal(0);
        for (int end = Panel; end < matrix.Rows; end += Panel)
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

    private static int Blocks(int columns) => (columns + Panel - 1) / Panel;

    private void FactorDiagonal(int start)
    {
        int size = Math.Min(Panel, _matrix.Rows - start);
        MatrixView<T> block = _matrix.Slice(start, start, size, size), compact = _diagonal.AsMatrix(size, size);
        compact.CopyFrom(block);
        VectorView<T> floors = _floors.Length == 0 ? _floors : _floors.Slice(start, size);
        _definite &= Cholesky.FactorUnpacked(_processor.KernelFor<T>(), compact, floors);
        block.CopyFrom(compact);
    }

    private void SolvePanel(int end)
    {
        int rest = _matrix.Rows - end;
        TileKernel<T> kernel = _processor.KernelFor<T>();
        _processor.For(Blocks(rest), 0.5 * rest * Panel * Panel, (task, _) =>
        {
            int column = task * Panel, columns = Math.Min(Panel, rest - column);
            using var buffer = new PackingBuffer<T>(Panel * Panel);
            MatrixView<T> block = _matrix.Slice(end - Panel, end + column, Panel, columns);
            MatrixView<T> compact = buffer.AsMatrix(Panel, columns);
            compact.CopyFrom(block);
            Triangular.SolveUnpacked(kernel, _diagonal.AsMatrix(Panel, Panel), compact);
            block.CopyFrom(compact);
            PackColumns(compact, kernel.Rows, _left.Data + column * Panel);
            PackColumns(compact, kernel.Columns, _right.Data + column * Panel);
        });
    }

    private void UpdateRest(int end)
    {
        MatrixView<T> rest = _matrix.Trailing(end);
        int blocks = Blocks(rest.Rows);
        _processor.For(blocks, 0.5 * rest.Rows * rest.Rows * Panel, (task, _) =>
        {
            // After the first, from the right, so that the shortest blocks come last.
            UpdateBlock(rest, task == 0 ? 0 : blocks - task);
            if (task == 0)
            {
                FactorDiagonal(end);
            }
        });
    }

    private void UpdateBlock(MatrixView<T> rest, int block)
    {
        int column = block * Panel;
        var operands = new Tile<T> { A = _left.Data, B = _right.Data + column * Panel, Depth = Panel, Factor = -T.One, Adds = true };
        MultiplyBlock(_processor.KernelFor<T>(), rest.Slice(0, column, rest.Rows, Math.Min(Panel, rest.Rows - column)), operands, column);
    }
}
