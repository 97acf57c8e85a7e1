using System.Runtime.CompilerServices;
using KoopmanDsl.Optimization.Dense;
using KoopmanDsl.Optimization.Sdp.Presolve;

namespace KoopmanDsl.Optimization.Sdp.InteriorPoint;

/// <summary>F₁…Fₘ, stored block by block, and within a block variable by variable.</summary>
internal sealed class Constraints
{
    private readonly BlockLayout _layout;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Constraints(ScaledProblem problem, Arena arena)
    {
        _layout = problem.Layout;
        Variables = problem.Variables;
        int[] counts = problem.CountTermsByBlock(), blockEnds = new int[_layout.Blocks + 1];
        DenseRows = new DenseRows(_layout, Variables, counts, arena);
        for (int block = 0; block < _layout.Blocks; block++)
        {
            blockEnds[block + 1] = blockEnds[block] + (DenseRows.Holds(block) ? 0 : counts[block]);
        }

        Coefficients = new Coefficient[blockEnds[^1]];
        int[] owners = SortByBlock(problem, blockEnds);
        var pieces = new List<Piece>();
        PieceEnds = new int[_layout.Blocks];
        for (int block = 0, end = 0; block < _layout.Blocks; block++)
        {
            for (int start = end; start < blockEnds[block]; start = end)
            {
                while (end < blockEnds[block] && owners[end] == owners[start])
                {
                    end++;
                }

                pieces.Add(new Piece(owners[start], block, start, end, Coefficients[start].Row));
            }

            PieceEnds[block] = pieces.Count;
        }

        Pieces = [.. pieces];
        for (int i = Pieces.Length - 2; i >= 0; i--)
        {
            if (Pieces[i].Block == Pieces[i + 1].Block && Pieces[i].FirstRowOnwards > Pieces[i + 1].FirstRowOnwards)
            {
                Pieces[i] = Pieces[i] with { FirstRowOnwards = Pieces[i + 1].FirstRowOnwards };
            }
        }
    }

    public int Variables { get; }

    public DenseRows DenseRows { get; }

    /// <summary>Every entry outside the <see cref="DenseRows"/>.</summary>
    public Coefficient[] Coefficients { get; }

    public Piece[] Pieces { get; }

    /// <summary>Where each block's pieces end.</summary>
    public int[] PieceEnds { get; }

    /// <summary>matrix = Σ xᵢFᵢ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Combine(VectorView matrix, VectorView x)
    {
        matrix.Clear();
        foreach (ref readonly Piece piece in Pieces.AsSpan())
        {
            double factor = x[piece.Variable];
            foreach (ref readonly Coefficient coefficient in Of(piece))
            {
                matrix[coefficient.Position] += factor * coefficient.Weight;
            }
        }

        // Shares each weight between the entry and its mirror image.
        for (int block = 0; block < _layout.SquareBlocks; block++)
        {
            _layout.Block(matrix, block).Symmetrize();
        }

        DenseRows.Combine(matrix, x);
    }

    /// <summary>productsᵢ = Fᵢ•matrix, for a symmetric matrix.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void InnerProducts(VectorView products, VectorView matrix)
    {
        products.Clear();
        AddProducts(products, matrix, 0, Pieces.Length);
        DenseRows.AddProducts(products, matrix);
    }

    /// <summary>Adds the inner product of each piece in a range with the upper triangle of a symmetric matrix.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void AddProducts(VectorView products, VectorView matrix, int firstPiece, int endPiece)
    {
        fixed (Coefficient* coefficients = Coefficients)
        {
            foreach (ref readonly Piece piece in Pieces.AsSpan(firstPiece..endPiece))
            {
                double sum = products[piece.Variable];
                for (Coefficient* next = coefficients + piece.Start, end = coefficients + piece.End; next < end; next++)
                {
                    sum += next->Weight * matrix[next->Position];
                }

                products[piece.Variable] = sum;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<Coefficient> Of(in Piece piece) => Coefficients.AsSpan(piece.Start, piece.End - piece.Start);

    /// <summary>Stores every term, moving each block's cursor from its start to its end. Returns each coefficient's variable.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] SortByBlock(ScaledProblem problem, int[] cursors)
    {
        BlockPartition partition = problem.Partition;
        int[] owners = new int[Coefficients.Length];
        for (int variable = 0; variable < Variables; variable++)
        {
            foreach (ref readonly Term term in problem.Terms(variable))
            {
                int block = partition.Block(term.Row);
                if (DenseRows.Holds(block))
                {
                    DenseRows.Set(block, variable, term.Value);
                }
                else
                {
                    int row = partition.Row(term.Row), column = partition.Row(term.Column), index = cursors[block]++;
                    Coefficients[index] = new Coefficient(_layout.Position(block, row, column), (ushort)row, (ushort)column, term.Weight);
                    owners[index] = variable;
                }
            }
        }

        return owners;
    }
}
