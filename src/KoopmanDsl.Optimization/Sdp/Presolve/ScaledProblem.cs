using System.Runtime.CompilerServices;
using KoopmanDsl.Optimization.Dense;

namespace KoopmanDsl.Optimization.Sdp.Presolve;

/// <summary>
/// The problem as the iteration sees it: blocks split, c and every matrix of norm 1, and the densest variables first,
/// because a row of the Schur complement costs as much as the entries of the variables after it.
/// </summary>
internal sealed class ScaledProblem
{
    private readonly SdpProblem _original;
    private readonly Equilibration _scaling;
    private readonly Term[] _terms;
    private readonly int[] _starts;

    /// <summary>The number i of each variable's Fᵢ.</summary>
    private readonly int[] _matrices;
    private readonly double _costScale;

    public ScaledProblem(SdpProblem problem, Arena arena)
    {
        _original = problem;
        Span<SdpEntry> entries = CanonicalEntries.Of(problem);
        Partition = new BlockPartition(problem.BlockSizes, entries);
        _terms = GC.AllocateUninitializedArray<Term>(entries.Length);
        _starts = new int[Variables + 2];
        _matrices = ReadTerms(entries);
        _scaling = new Equilibration(_terms, Variables + 1, Partition);

        Constant = arena.Vector(Layout.Length);
        foreach (Term term in _terms.AsSpan(0, _starts[1]))
        {
            Constant[Partition.Position(term.Row, term.Column)] = Constant[Partition.Position(term.Column, term.Row)] = term.Value;
        }

        Cost = arena.Vector(Variables);
        double largest = 0;
        for (int i = 0; i < Variables; i++)
        {
            Cost[i] = problem.Cost[_matrices[i] - 1] * _scaling.MatrixScales[_matrices[i]];
            largest = Math.Max(largest, Terms(i).IsEmpty ? 0 : Math.Abs(Cost[i]));
        }

        _costScale = largest > SdpThresholds.Tiny ? 1 / largest : 1;
        Cost.SetScaled(_costScale, Cost);
    }

    public BlockPartition Partition { get; }

    public BlockLayout Layout => Partition.Layout;

    public int Variables => _original.Cost.Length;

    /// <summary>c.</summary>
    public VectorView Cost { get; }

    /// <summary>F₀.</summary>
    public VectorView Constant { get; }

    /// <summary>What an objective of 1 is in the original problem.</summary>
    public double ObjectiveUnit => 1 / _costScale / _scaling.MatrixScales[0];

    public ReadOnlySpan<Term> Terms(int variable) => _terms.AsSpan(_starts[_matrices[variable]].._starts[_matrices[variable] + 1]);

    /// <summary>How many terms of F₁…Fₘ each block of the layout has.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int[] CountTermsByBlock()
    {
        int[] counts = new int[Layout.Blocks];
        foreach (ref readonly Term term in _terms.AsSpan(_starts[1]))
        {
            counts[Partition.Block(term.Row)]++;
        }

        return counts;
    }

    public double[] OriginalVariables(VectorView x)
    {
        double[] result = new double[Variables];
        for (int i = 0; i < Variables; i++)
        {
            result[_matrices[i] - 1] = x[i] * (_scaling.MatrixScales[_matrices[i]] / _scaling.MatrixScales[0]);
        }

        return result;
    }

    /// <summary>Y in the form of <see cref="SdpSolution.Y"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[][] OriginalDual(VectorView y)
    {
        double[][] blocks = new double[_original.BlockSizes.Count][];
        for (int block = 0; block < blocks.Length; block++)
        {
            int size = _original.BlockSizes[block], order = Math.Abs(size), width = size < 0 ? 1 : order;
            blocks[block] = new double[order * width];
            for (int i = 0; i < blocks[block].Length; i++)
            {
                int row = Partition.Line(block, i / width), column = size < 0 ? row : Partition.Line(block, i % width);
                if (Partition.Block(row) >= 0 && Partition.Block(row) == Partition.Block(column))
                {
                    double scale = _scaling.LineScales[row] * _scaling.LineScales[column] / _costScale;
                    blocks[block][i] = y[Partition.Position(row, column)] * scale;
                }
            }
        }

        return blocks;
    }

    /// <summary>Fills the terms, and returns the matrices in order of falling density, then of their first row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] ReadTerms(ReadOnlySpan<SdpEntry> entries)
    {
        for (int i = 0; i < entries.Length; i++)
        {
            SdpEntry entry = entries[i];
            int first = Partition.Line(entry.Block, 0);
            _terms[i] = new Term(entry.Matrix, first + entry.Row, first + entry.Column, entry.Value);
            _starts[entry.Matrix + 1]++;
        }

        long[] keys = new long[Variables];
        int[] order = new int[Variables];
        for (int matrix = 1; matrix <= Variables; matrix++)
        {
            int count = _starts[matrix + 1];
            keys[matrix - 1] = ((long)-count << 32) + (count == 0 ? 0 : _terms[_starts[matrix]].Row);
            order[matrix - 1] = matrix;
            _starts[matrix + 1] += _starts[matrix];
        }

        Array.Sort(keys, order);
        return order;
    }
}
