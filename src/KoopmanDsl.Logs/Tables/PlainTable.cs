using KoopmanDsl.Logs.Files;

namespace KoopmanDsl.Logs.Tables;

/// <summary>A table that somebody has written by hand, in any form that a log may have. Its numbers are taken as they stand.</summary>
internal sealed class PlainTable(string path)
{
    private readonly TableDetection _detection = new(new(LogFiles.Match(path)[0], null));

    public string Name => _detection.File.Name;

    /// <summary>The column that a name means, and the titles of all. Null if there is none.</summary>
    public (int Column, IReadOnlyList<string> Titles)? Find(string name) =>
        _detection.Find(Request([name]), out _)?.Layout is { Header: { } header } layout ? (layout.Columns[0], header.Titles) : null;

    /// <summary>Each row's line and values. An empty cell is NaN.</summary>
    /// <exception cref="KoopmanException">A column is missing, or a cell is no number.</exception>
    public IEnumerable<(long Line, double[] Values)> Rows(string[] names)
    {
        Table table = _detection.Find(Request(names), out KoopmanException? refusal) ?? throw refusal!;
        using RowReader rows = table.Format.Open();
        while (rows.MoveNext())
        {
            (double[] values, int culprit) = (new double[names.Length], -1);
            RowKind kind = rows.Line < table.Layout.FirstLine ? RowKind.Ignored : table.Layout.Read(rows, values, out culprit);

            // In a log, a spreadsheet's error is a lost reading. Here it would pass for an empty cell.
            bool IsNoNumber(int wanted) => !double.IsFinite(values[wanted]) && !rows[table.Layout.Columns[wanted]].IsEmpty;
            culprit = kind == RowKind.Gap ? Enumerable.Range(0, names.Length).FirstOrDefault(IsNoNumber, -1) : culprit;
            if (kind is RowKind.Faulty or RowKind.Text or RowKind.Summary || (kind == RowKind.Gap && culprit >= 0))
            {
                string place = culprit < 0 ? table.File.At(rows.Line) : table.Layout.Place(table.File, rows.Line, culprit);
                throw new KoopmanException(
                    Fault.UnreadableLog, $"{place}: the row must have a plain number, such as -1200.5, or nothing under each title.");
            }

            if (kind is RowKind.Sample or RowKind.Gap)
            {
                yield return (rows.Line, [.. values.Select(value => double.IsFinite(value) ? value : double.NaN)]);
            }
        }
    }

    /// <summary>A column's title with any unit from the row below it.</summary>
    public string Title(string name) =>
        _detection.Find(Request([name]), out _)?.Layout is { } layout ? layout.Title(layout.Columns[0]) : name;

    private ColumnRequest Request(string[] names) => new(new(path, [], names));
}
