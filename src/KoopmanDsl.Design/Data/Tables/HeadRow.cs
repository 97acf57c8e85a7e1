namespace KoopmanDsl.Design;

/// <summary>A row from the top of a table, kept for working out the table's layout. It has no empty cells at its end.</summary>
internal sealed class HeadRow : RowReader
{
    private HeadRow(RowReader row)
    {
        Count = row.Count;
        while (Count > 0 && row[Count - 1].IsEmpty)
        {
            Count--;
        }

        (Line, Cells) = (row.Line, [.. Enumerable.Range(0, Count).Select(column => row[column].ToString())]);
        Kinds = [.. Cells.Select(cell => NumberFormat.Lenient.Parse(cell, out _))];
    }

    public string[] Cells { get; }

    public CellKind[] Kinds { get; }

    public override ReadOnlySpan<char> this[int column] => column < Count ? Cells[column] : [];

    /// <summary>The first rows that are not empty.</summary>
    public static List<HeadRow> Read(TableFormat format)
    {
        using RowReader rows = format.Open();
        List<HeadRow> head = [];
        for (long size = 0; head.Count < LogLimits.HeadRows && size < 8 * LogLimits.LineLength && rows.MoveNext();)
        {
            if (new HeadRow(rows) is { Count: > 0 } row)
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
