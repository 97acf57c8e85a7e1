using KoopmanDsl.Logs.Files;

namespace KoopmanDsl.Logs.Tables;

/// <summary>A row from the top of a table, kept for working out the table's layout. It has no empty cells at its end.</summary>
internal sealed class HeadRow : RowReader
{
    private HeadRow(RowReader row)
    {
        Count = Width = row.Count;
        while (Count > 0 && row[Count - 1].IsEmpty)
        {
            Count--;
        }

        (Line, Cells) = (row.Line, [.. Enumerable.Range(0, Count).Select(column => row[column].ToString())]);
        Kinds = [.. Cells.Select(cell => NumberFormat.Lenient.Parse(cell, out _))];

        // Beside numbers, a word such as Bad stands for a sample. In a row of words it may be a title.
        if (Kinds.Contains(CellKind.Number))
        {
            Kinds = [.. Kinds.Zip(Cells, (kind, cell) => kind == CellKind.Text && CellWords.IsBadReading(cell) ? CellKind.Missing : kind)];
        }
    }

    /// <summary>The cells as they were written, with the empty ones at the end.</summary>
    public int Width { get; }

    public string[] Cells { get; }

    public CellKind[] Kinds { get; }

    public override ReadOnlySpan<char> this[int column] => column < Count ? Cells[column] : [];

    public bool HasNumbers => Kinds.Contains(CellKind.Number) && !RowShape.IsComment(this);

    /// <summary>The first rows that are not empty, from a line on.</summary>
    public static List<HeadRow> Read(TableFormat format, long firstLine = 0)
    {
        using RowReader rows = format.Open();
        List<HeadRow> head = [];
        for (long size = 0; head.Count < LogLimits.HeadRows && size < 8 * LogLimits.LineLength && rows.MoveNext();)
        {
            if (rows.Line >= firstLine && new HeadRow(rows) is { Count: > 0 } row)
            {
                head.Add(row);
                size += row.Cells.Sum(cell => cell.Length + 16);
            }
        }

        return head;
    }

    public CellKind Kind(int column) => column < Count ? Kinds[column] : CellKind.Missing;

    public override bool MoveNext() => false;

    public override void Dispose()
    {
    }
}
