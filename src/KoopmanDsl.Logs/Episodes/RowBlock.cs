using KoopmanDsl.Logs.Files;

namespace KoopmanDsl.Logs.Episodes;

/// <summary>Why a row is no sample, whatever its values.</summary>
internal enum RowMark : byte
{
    None,

    /// <summary>It lacks a cell, and the others may have slipped.</summary>
    Short,

    /// <summary>The file ends inside its last number.</summary>
    Cut,

    /// <summary>Its time or its episode is missing.</summary>
    Unkeyed,

    /// <summary>It is the header again.</summary>
    Header,
}

/// <summary>Consecutive rows of a log. Each stage of the reading hands on one such block, and refills it.</summary>
internal sealed class RowBlock(int inputs, int outputs, LogFile file)
{
    /// <summary>The rows after which a stage hands its block on.</summary>
    public const int Capacity = 4096;

    private double[] _values = [];
    private Entry[] _entries = [];
    private Place[] _places = [];

    public int Inputs => inputs;

    public int Outputs => outputs;

    public int Signals => inputs + outputs;

    public LogFile File => file;

    public int Count { get; set; }

    /// <summary>Whether its rows were put together from several lines, so that each output has a place of its own.</summary>
    public bool IsAssembled { get; init; }

    /// <summary>What is known of a row besides its values.</summary>
    public ref Entry this[int row] => ref _entries[row];

    /// <summary>The inputs, then the outputs.</summary>
    public Span<double> Values(int row) => _values.AsSpan(row * Signals, Signals);

    /// <summary>Where each output came from, in a block that <see cref="IsAssembled"/>.</summary>
    public Span<Place> Places(int row) => _places.AsSpan(row * outputs, outputs);

    public Place PlaceOf(int row, int output = 0) => IsAssembled ? Places(row)[output] : new(file, _entries[row].Line);

    /// <summary>A row's position along the log, which grows or falls evenly with the time.</summary>
    public double Position(int row) => IsAssembled ? _entries[row].Time : _entries[row].Line;

    public RowBlock EmptyCopy() => new(inputs, outputs, file) { IsAssembled = IsAssembled };

    /// <summary>Adds a row, and returns its values to be filled in.</summary>
    public Span<double> Add(Entry entry)
    {
        if (Count == _entries.Length)
        {
            int rows = Math.Max(64, 2 * Count);
            Array.Resize(ref _entries, rows);
            Array.Resize(ref _values, rows * Signals);
            Array.Resize(ref _places, IsAssembled ? rows * outputs : 0);
        }

        _entries[Count] = entry;
        return Values(Count++);
    }

    /// <summary>Adds a copy of a row, and returns its values.</summary>
    public Span<double> Add(RowBlock source, int row)
    {
        Span<double> values = Add(source[row]);
        source.Values(row).CopyTo(values);
        if (IsAssembled)
        {
            source.Places(row).CopyTo(Places(Count - 1));
        }

        return values;
    }

    /// <summary>Keeps only the rows from this one on.</summary>
    public void DropBefore(int first)
    {
        (int end, Count) = (Count, 0);
        for (int row = first; row < end; row++)
        {
            Add(this, row);
        }
    }

    /// <summary>What is known of a row besides its values.</summary>
    /// <param name="Time">In the unit of the time column, or NaN. It is in seconds once rows are assembled.</param>
    /// <param name="Line">Counted from 1.</param>
    /// <param name="Starts">Whether it follows a gap, a change of episode or the start of the file.</param>
    /// <param name="Mark">Why it is no sample.</param>
    internal record struct Entry(double Time, long Line, bool Starts, RowMark Mark = RowMark.None);
}
