using System.Runtime.CompilerServices;
using KoopmanDsl.Optimization.Dense;
using KoopmanDsl.Optimization.Sdp.Presolve;

namespace KoopmanDsl.Optimization.Sdp.InteriorPoint;

/// <summary>The scalar inequalities in which so many variables appear that vector arithmetic beats following indices.</summary>
internal sealed class DenseRows
{
    /// <summary>A row is dense when at least one variable in this many appears in it.</summary>
    private const int Sparsity = 4;

    private readonly int[] rowOfBlock;
    private readonly int[] positions;
    private readonly MatrixView coefficients, weighted;

    /// <summary>Chooses the rows by how many terms each block has. <see cref="Set"/> fills them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public DenseRows(BlockLayout layout, int variables, int[] termCounts, Arena arena)
    {
        var found = new List<int>();
        rowOfBlock = new int[layout.Blocks];
        Array.Fill(rowOfBlock, -1);
        for (int block = layout.SquareBlocks; block < layout.Blocks; block++)
        {
            if (termCounts[block] >= Math.Max(4, variables / Sparsity))
            {
                rowOfBlock[block] = found.Count;
                found.Add(layout.Position(block, 0, 0));
            }
        }

        positions = [.. found];
        coefficients = arena.Matrix(positions.Length, variables);
        weighted = arena.Matrix(Math.Min(positions.Length, PackedProduct.PanelDepth), variables);
    }

    public int Count => positions.Length;

    public bool Holds(int block) => rowOfBlock[block] >= 0;

    public void Set(int block, int variable, double value) => coefficients[rowOfBlock[block], variable] = value;

    /// <summary>Writes these rows of Σ xᵢFᵢ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Combine(VectorView matrix, VectorView x)
    {
        for (int row = 0; row < positions.Length; row++)
        {
            matrix[positions[row]] = coefficients.Row(row).Dot(x);
        }
    }

    /// <summary>Adds these rows' share of each Fᵢ•matrix.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddProducts(VectorView products, VectorView matrix)
    {
        for (int row = 0; row < positions.Length; row++)
        {
            products.Add(matrix[positions[row]], coefficients.Row(row));
        }
    }

    /// <summary>Adds these rows' share of the Schur complement.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddSchur(Processor processor, MatrixView schur, VectorView slackInverse, VectorView dual)
    {
        for (int top = 0; top < positions.Length; top += weighted.Rows)
        {
            int rows = Math.Min(weighted.Rows, positions.Length - top);
            for (int row = 0; row < rows; row++)
            {
                int position = positions[top + row];
                weighted.Row(row).SetScaled(slackInverse[position] * dual[position], coefficients.Row(top + row));
            }

            MatrixView left = coefficients.Slice(top, 0, rows, schur.Rows), right = weighted.Slice(0, 0, rows, schur.Rows);
            MatrixProduct.Multiply(processor, schur, 1, left, right, ProductOptions.Symmetric | ProductOptions.Add);
        }
    }
}
