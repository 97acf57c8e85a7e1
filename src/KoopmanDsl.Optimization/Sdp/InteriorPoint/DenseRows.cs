using System.Runtime.CompilerServices;
using KoopmanDsl.Optimization.Dense;
using KoopmanDsl.Optimization.Sdp.Presolve;

namespace KoopmanDsl.Optimization.Sdp.InteriorPoint;

/// <summary>The scalar inequalities in which so many variables appear that vector arithmetic beats following indices.</summary>
internal sealed class DenseRows
{
    /// <summary>A row is dense when at least one variable in this many appears in it.</summary>
    private const int Sparsity = 4;

    private readonly int[] _rowOfBlock;
    private readonly int[] _positions;
    private readonly MatrixView _coefficients, _weighted;

    /// <summary>Chooses the rows by how many terms each block has. <see cref="Set"/> fills them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public DenseRows(BlockLayout layout, int variables, int[] termCounts, Arena arena)
    {
        var found = new List<int>();
        _rowOfBlock = new int[layout.Blocks];
        Array.Fill(_rowOfBlock, -1);
        for (int block = layout.SquareBlocks; block < layout.Blocks; block++)
        {
            if (termCounts[block] >= Math.Max(4, variables / Sparsity))
            {
                _rowOfBlock[block] = found.Count;
                found.Add(layout.Position(block, 0, 0));
            }
        }

        _positions = [.. found];
        _coefficients = arena.Matrix(_positions.Length, variables);
        _weighted = arena.Matrix(Math.Min(_positions.Length, PackedProduct.PanelDepth), variables);
    }

    public int Count => _positions.Length;

    public bool Holds(int block) => _rowOfBlock[block] >= 0;

    public void Set(int block, int variable, double value) => _coefficients[_rowOfBlock[block], variable] = value;

    /// <summary>Writes these rows of Σ xᵢFᵢ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Combine(VectorView matrix, VectorView x)
    {
        for (int row = 0; row < _positions.Length; row++)
        {
            matrix[_positions[row]] = _coefficients.Row(row).Dot(x);
        }
    }

    /// <summary>Adds these rows' share of each Fᵢ•matrix.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddProducts(VectorView products, VectorView matrix)
    {
        for (int row = 0; row < _positions.Length; row++)
        {
            products.Add(matrix[_positions[row]], _coefficients.Row(row));
        }
    }

    /// <summary>Adds these rows' share of the Schur complement.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddSchur(Processor processor, MatrixView schur, VectorView slackInverse, VectorView dual)
    {
        for (int top = 0; top < _positions.Length; top += _weighted.Rows)
        {
            int rows = Math.Min(_weighted.Rows, _positions.Length - top);
            for (int row = 0; row < rows; row++)
            {
                int position = _positions[top + row];
                _weighted.Row(row).SetScaled(slackInverse[position] * dual[position], _coefficients.Row(top + row));
            }

            MatrixView left = _coefficients.Slice(top, 0, rows, schur.Rows), right = _weighted.Slice(0, 0, rows, schur.Rows);
            MatrixProduct.Multiply(processor, schur, 1, left, right, ProductOptions.Symmetric | ProductOptions.Add);
        }
    }
}
