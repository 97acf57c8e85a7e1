using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using KoopmanDsl.Model.Serialization;
using static System.FormattableString;

namespace KoopmanDsl.Design;

/// <summary>Where the wanted values are in a table.</summary>
/// <param name="Request">What is wanted.</param>
/// <param name="Columns">The column of each wanted name, counted from 0.</param>
/// <param name="Header">The header, if there is one.</param>
/// <param name="FirstLine">The line of the first row below the header and its units.</param>
/// <param name="Widths">
/// The cells in a row. Past the most, the columns may have slipped; below the least, it is unknown which is missing.
/// </param>
/// <param name="Numbers">How numbers are written.</param>
internal sealed partial record TableLayout(
    ColumnRequest Request, int[] Columns, Header? Header, long FirstLine, (int Least, int Most) Widths, NumberFormat Numbers)
{
    // In the column of a signal, a label is refused as any text is.
    private readonly bool _mayBeLabelled = !Columns.Take(Request.Signals).Contains(0);

    /// <summary>The row of units below the header, if there is one.</summary>
    public HeadRow? Units { get; init; }

    public static bool IsComment(RowReader row) =>
        row[0] is ['#' or '%', ..] or ['/', '/', ..] && NumberFormat.Lenient.Parse(row[0], out _) == CellKind.Text;

    /// <summary>A wanted column's title, with its unit.</summary>
    public string Title(int wanted) =>
        $"{Header?.Titles.ElementAtOrDefault(Columns[wanted])} {Units?.Cells.ElementAtOrDefault(Columns[wanted])}".Trim();

    /// <summary>Reads the wanted values. The culprit is the wanted column that is at fault, or −1 for the row's width.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RowKind Read(RowReader row, Span<double> values, out int culprit)
    {
        if (_mayBeLabelled && row[0] is [>= 'A', ..] label && Summary().IsMatch(label))
        {
            culprit = -1;
            return RowKind.Summary;
        }

        (culprit, CellKind worst) = (-1, CellKind.Number);
        for (int i = 0; i < Columns.Length; i++)
        {
            ReadOnlySpan<char> cell = row[Columns[i]];
            CellKind kind = i == Request.Episode ? (cell.IsEmpty ? CellKind.Missing : CellKind.Number) : Numbers.Parse(cell, out values[i]);
            if (kind > worst && !(kind == CellKind.Text && i == Request.Time && TimeCell.TryParse(cell, out values[i])))
            {
                (culprit, worst) = (i, kind);
            }
        }

        bool hasSlipped = row.Count > Widths.Most && HasNumberFrom(row, Widths.Most);
        if (worst == CellKind.Number && !hasSlipped && row.Count >= Widths.Least)
        {
            return RowKind.Sample;
        }

        culprit = hasSlipped || worst == CellKind.Number ? -1 : culprit;
        return Classify(row, isFaulty: hasSlipped || worst > CellKind.Missing);
    }

    public string Fault(LogFile file, RowReader row, int culprit)
    {
        if (culprit < 0)
        {
            return Invariant($"{file.At(row.Line)}, column {Widths.Most + 1}: the row has more cells than the {Widths.Most} of the table. ")
                + "Quote any cell that holds the separator; with decimal commas, separate by semicolons.";
        }

        ReadOnlySpan<char> cell = row[Columns[culprit]];
        return $"{Place(file, row, culprit)}: {LogFile.Quote(cell)} " + (Numbers.Parse(cell, out _) == CellKind.Ambiguous
            ? "can hold a decimal mark or a thousands separator. Save the log with decimal points and no thousands separators."
            : $"is no {(culprit == Request.Time ? "time" : "number")}. Correct it, or empty the cell to mark a gap.");
    }

    public string Gap(LogFile file, RowReader row, int culprit) =>
        culprit < 0 ? $"{file.At(row.Line)}: a cell is missing" : $"{Place(file, row, culprit)}: the value is missing or not finite";

    [GeneratedRegex("^((grand |sub)?totals?|sum|mean|average):?$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Summary();

    private static bool HasNumberFrom(RowReader row, int first)
    {
        for (int column = first; column < row.Count; column++)
        {
            if (!row[column].IsEmpty && NumberFormat.Lenient.Parse(row[column], out _) == CellKind.Number)
            {
                return true;
            }
        }

        return false;
    }

    private string Place(LogFile file, RowReader row, int wanted) =>
        Invariant($"{file.At(row.Line)}, column {Columns[wanted] + 1}")
        + (Title(wanted) is { Length: > 0 } title ? $" ({LogFile.Quote(title)})" : "");

    private RowKind Classify(RowReader row, bool isFaulty)
    {
        bool Repeats(HeadRow? above) =>
            above is not null && above.Cells.Index().All(c => row[c.Index].TrimStart('\uFEFF').SequenceEqual(c.Item));
        if (Enumerable.Range(0, row.Count).All(column => row[column].IsEmpty))
        {
            return row.Count > 1 || Widths.Most == 1 ? RowKind.EmptyCells : RowKind.Ignored;
        }

        if (Repeats(Header?.Row) || Repeats(Units))
        {
            return RowKind.Header;
        }

        bool hasSignal = Columns.Take(Request.Signals).Any(column => NumberFormat.Lenient.Parse(row[column], out _) == CellKind.Number);
        return IsComment(row) ? RowKind.Ignored
            : !isFaulty ? RowKind.Gap
            : hasSignal || HasNumberFrom(row, 0) ? RowKind.Faulty : RowKind.Text;
    }
}
