using System.Runtime.CompilerServices;

namespace KoopmanDsl.Optimization.Sdp.Presolve;

/// <summary>
/// Splits each declared block into the groups of rows that its entries connect, and drops the rows that are zero in every matrix.
/// A line is a row of the whole block-diagonal matrix as declared.
/// </summary>
internal sealed class BlockPartition
{
    private const int Unused = -1;

    private readonly int[] _firstLines;
    private readonly int[] _blocks;
    private readonly int[] _rows;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public BlockPartition(IReadOnlyList<int> blockSizes, ReadOnlySpan<SdpEntry> entries)
    {
        _firstLines = new int[blockSizes.Count + 1];
        for (int block = 0; block < blockSizes.Count; block++)
        {
            _firstLines[block + 1] = _firstLines[block] + Math.Abs(blockSizes[block]);
        }

        int[] roots = Connect(entries);
        int[] sizes = new int[Lines];
        _rows = new int[Lines];
        for (int line = 0; line < Lines; line++)
        {
            if (roots[line] != Unused)
            {
                roots[line] = Root(roots, line);
                _rows[line] = sizes[roots[line]]++;
            }
        }

        _blocks = new int[Lines];
        Array.Fill(_blocks, Unused);
        var orders = new List<int>();
        foreach (bool square in (ReadOnlySpan<bool>)[true, false])
        {
            for (int line = 0; line < Lines; line++)
            {
                if (roots[line] == line && sizes[line] > 1 == square)
                {
                    _blocks[line] = orders.Count;
                    orders.Add(sizes[line]);
                }
                else if (roots[line] != Unused)
                {
                    _blocks[line] = _blocks[roots[line]];
                }
            }
        }

        Layout = new BlockLayout([.. orders]);
    }

    public BlockLayout Layout { get; }

    public int Lines => _firstLines[^1];

    public int Line(int declaredBlock, int row) => _firstLines[declaredBlock] + row;

    /// <summary>The block of <see cref="Layout"/> that holds a line, or a negative number if the line was dropped.</summary>
    public int Block(int line) => _blocks[line];

    /// <summary>A line's row within its <see cref="Block"/>.</summary>
    public int Row(int line) => _rows[line];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Position(int rowLine, int columnLine) => Layout.Position(_blocks[rowLine], _rows[rowLine], _rows[columnLine]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Root(int[] parents, int line)
    {
        if (parents[line] == Unused)
        {
            parents[line] = line;
        }

        while (parents[line] != line)
        {
            line = parents[line] = parents[parents[line]];
        }

        return line;
    }

    /// <summary>Union-find, in which a group's root is its first line.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] Connect(ReadOnlySpan<SdpEntry> entries)
    {
        int[] parents = new int[Lines];
        Array.Fill(parents, Unused);
        foreach (ref readonly SdpEntry entry in entries)
        {
            if (entry.Value != 0)
            {
                int first = Root(parents, Line(entry.Block, entry.Row)), second = Root(parents, Line(entry.Block, entry.Column));
                parents[Math.Max(first, second)] = Math.Min(first, second);
            }
        }

        return parents;
    }
}
