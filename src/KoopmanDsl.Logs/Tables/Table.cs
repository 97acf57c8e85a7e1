using KoopmanDsl.Logs.Files;
using KoopmanDsl.Logs.Time;

namespace KoopmanDsl.Logs.Tables;

/// <summary>A file, seen as a table that has the wanted columns.</summary>
/// <param name="File">The file.</param>
/// <param name="Format">Its separator or sheet.</param>
/// <param name="Layout">Where the values are.</param>
/// <param name="Head">The first rows below the header and its units.</param>
internal sealed record Table(LogFile File, TableFormat Format, TableLayout Layout, IReadOnlyList<HeadRow> Head)
{
    /// <summary>The seconds between samples, if the lines above them say so.</summary>
    public double? StatedStep { get; init; }

    /// <summary>The seconds in the unit of each column whose type says so.</summary>
    public IReadOnlyList<double?> StatedUnits { get; init; } = [];

    /// <summary>What to say if the table could also be read in another way.</summary>
    public string? Doubt { get; init; }

    /// <summary>What to say if other sheets are passed over.</summary>
    public string? OtherSheets { get; init; }

    /// <summary>Whether each signal has a time column of its own, so that the columns end on different rows.</summary>
    public bool HasUnequalColumns { get; init; }

    public ColumnRequest Request => Layout.Request;

    /// <summary>What each row of the head is, and its wanted values.</summary>
    public IEnumerable<(HeadRow Row, RowKind Kind, double[] Values)> ReadHead() =>
        from row in Head
        let values = new double[Layout.Columns.Length]
        select (row, Layout.Read(row, values, out _), values);

    /// <summary>The same with an order for its dates, unless they show one.</summary>
    public Table WithDates(DateOrder order) =>
        Layout.Clock is { Order: null } clock ? this with { Layout = Layout with { Clock = clock with { Order = order } } } : this;

    /// <summary>The layout with the number format that the whole file shows, where the head has only whole numbers.</summary>
    public TableLayout WithLateNumbers()
    {
        using RowReader rows = Format.Open();
        List<string> marked = [];
        while (marked.Count < 4 * LogLimits.HeadRows && rows.MoveNext())
        {
            marked.AddRange(Layout.Columns.Select(column => rows[column].ToString()).Where(cell => rows.Line >= Layout.FirstLine
                && cell.AsSpan().ContainsAny('.', ',') && NumberFormat.Lenient.Parse(cell, out _) == CellKind.Number));
        }

        // A point that came first has been read as a decimal mark already.
        bool isOpen = marked is [var first, ..] && first.Contains(',', StringComparison.Ordinal);
        return Layout with { Numbers = isOpen ? NumberFormat.Of(marked, Format.HasDecimalComma) : Layout.Numbers with { IsShown = true } };
    }
}
