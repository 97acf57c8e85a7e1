using KoopmanDsl.Logs.Tables;

namespace KoopmanDsl.Logs.Texts;

/// <summary>A row of a table that is made from a file of another shape.</summary>
/// <param name="Line">Where it comes from. A header that the file does not have is line 0.</param>
/// <param name="Cells">As text.</param>
/// <param name="Starts">Whether it starts an episode.</param>
internal readonly record struct MadeRow(long Line, string?[] Cells, bool Starts = false);

/// <summary>Hands made rows to the reader of tables.</summary>
internal sealed class MadeRows(IEnumerable<MadeRow> rows) : RowReader
{
    private readonly IEnumerator<MadeRow> _rows = rows.GetEnumerator();

    public override ReadOnlySpan<char> this[int column] => column < Count ? _rows.Current.Cells[column].AsSpan().Trim() : [];

    public static TableFormat Format(IEnumerable<MadeRow> rows) => new(() => new MadeRows(rows));

    public override bool MoveNext()
    {
        bool hasRow = _rows.MoveNext();
        (Line, Count, StartsSegment) = hasRow ? (_rows.Current.Line, _rows.Current.Cells.Length, _rows.Current.Starts) : (Line, 0, false);
        return hasRow;
    }

    public override void Dispose() => _rows.Dispose();
}
