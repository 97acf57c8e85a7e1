namespace KoopmanDsl.Logs.Tables;

/// <summary>The rows of a table, one at a time, as trimmed text.</summary>
internal abstract class RowReader : IDisposable
{
    /// <summary>The line on which the row begins, counted from 1.</summary>
    public long Line { get; protected set; }

    public int Count { get; protected set; }

    /// <summary>Whether the file ends in this row with no line end, as it does when it was copied while being written.</summary>
    public virtual bool IsUnterminated => false;

    /// <summary>Whether the file itself says that this row does not follow on from the one before.</summary>
    public bool StartsSegment { get; protected set; }

    /// <summary>A cell of the row. Past its end, cells are empty.</summary>
    public abstract ReadOnlySpan<char> this[int column] { get; }

    public abstract bool MoveNext();

    public abstract void Dispose();
}
