using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Quad = System.Runtime.Intrinsics.Vector256<double>;

namespace KoopmanDsl.Optimization.Fitting;

/// <summary>Gathers rows, and folds them into an upper triangle R by Householder reflections of [R; rows].</summary>
/// <remarks>Rows wait in blocks. A block is stored panel by panel, and a panel is four columns, one vector to a row.</remarks>
internal sealed class RowAbsorber
{
    private const int BlockRows = 128;

    // Two spare vectors keep the panels of a block from sharing cache sets.
    private const int PanelStride = BlockRows + 2;

    // Enough work to be worth a task, and little enough to stay in the cache.
    private const int BatchValues = 1 << 16;

    // The vectors of a batch, and one to align them. Only a single block of very wide rows needs more.
    private const int UsualLength = (BatchValues / BlockRows / 4 * PanelStride) + 1;

    // Only a full collection frees pinned memory, so a fit of many small problems would spend most of its time collecting.
    private static readonly ConcurrentStack<Quad[]> Spare = new();

    private readonly int _panels;
    private readonly int _capacity;
    private readonly int _length;

    // The four rows of R that cross each panel's diagonal, from that panel to the last: four vectors to a panel.
    private readonly Quad[][] _bands;
    private Quad[]? _blocks;
    private int _rows;

    public RowAbsorber(int paddedWidth)
    {
        _panels = paddedWidth / 4;
        int blocks = Math.Max(1, BatchValues / (BlockRows * Math.Max(4, paddedWidth)));
        _capacity = blocks * BlockRows;
        _length = Math.Max(UsualLength, (blocks * _panels * PanelStride) + 1);
        _bands = [.. Enumerable.Range(0, _panels).Select(panel => new Quad[4 * (_panels - panel)])];
    }

    public bool IsFull => _rows == _capacity;

    // Arrays are aligned to 8 bytes only, and a vector that straddles two cache lines is slow to store.
    private unsafe Quad* Blocks => (Quad*)(((nuint)Unsafe.AsPointer(ref (_blocks ??= Borrow())[0]) + 31) & ~(nuint)31);

    public static int Padded(int width) => (width + 3) & ~3;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Add(ReadOnlySpan<double> paddedRow)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(_rows, _capacity);
        Quad* slot = Blocks + (_rows / BlockRows * _panels * PanelStride) + (_rows % BlockRows);
        foreach (Quad values in MemoryMarshal.Cast<double, Quad>(paddedRow)[.._panels])
        {
            *slot = values;
            slot += PanelStride;
        }

        _rows++;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Absorb()
    {
        for (int first = 0; first < _rows; first += BlockRows)
        {
            Quad* block = Blocks + (first / BlockRows * _panels * PanelStride);
            for (int panel = 0; panel < _panels; panel++)
            {
                fixed (Quad* band = _bands[panel])
                {
                    int rows = Math.Min(BlockRows, _rows - first);
                    HouseholderPanel.Eliminate(band, block + (panel * PanelStride), rows, _panels - panel, PanelStride);
                }
            }
        }

        _rows = 0;
        if (_blocks is { Length: UsualLength })
        {
            Spare.Push(_blocks);
            _blocks = null;
        }
    }

    /// <summary>Folds the rows of this triangle into another.</summary>
    public void MoveInto(RowAbsorber other)
    {
        var row = new Quad[_panels];
        for (int i = 0; i < 4 * _panels; i++)
        {
            for (int panel = 0; panel < _panels; panel++)
            {
                row[panel] = panel < i / 4 ? default : At(i, panel);
            }

            other.Add(MemoryMarshal.Cast<Quad, double>(row));
            if (other.IsFull)
            {
                other.Absorb();
            }
        }

        other.Absorb();
    }

    /// <summary>A column of R, down to the diagonal.</summary>
    public double[] Column(int column)
    {
        double[] values = new double[column + 1];
        for (int i = 0; i <= column; i++)
        {
            values[i] = At(i, column / 4)[column % 4];
        }

        return values;
    }

    private Quad[] Borrow() =>
        _length == UsualLength && Spare.TryPop(out Quad[]? spare) ? spare : GC.AllocateUninitializedArray<Quad>(_length, pinned: true);

    private Quad At(int row, int panel) => _bands[row / 4][(4 * (panel - (row / 4))) + (row % 4)];
}
