using System.Runtime.CompilerServices;
using KoopmanDsl.Logs.Files;
using KoopmanDsl.Logs.Time;

namespace KoopmanDsl.Logs.Tables;

/// <summary>Where the wanted values are in a table.</summary>
/// <param name="Request">What is wanted.</param>
/// <param name="Columns">The column of each wanted name, counted from 0.</param>
/// <param name="Header">The header, if there is one.</param>
/// <param name="FirstLine">The line of the first row below the header and its units.</param>
/// <param name="Widths">
/// The cells in a row. Past the most, the columns may have slipped; below the least, it is unknown which is missing.
/// </param>
/// <param name="Numbers">How numbers are written.</param>
internal sealed record TableLayout(
    ColumnRequest Request, int[] Columns, Header? Header, long FirstLine, (int Least, int Most) Widths, NumberFormat Numbers)
{
    /// <summary>The row of units below the header, if there is one.</summary>
    public HeadRow? Units { get; init; }

    public RowShape Shape { get; init; } = RowShape.Any;

    /// <summary>The signals that are switches. In a column of other numbers, OFF need not mean 0.</summary>
    public IReadOnlyCollection<int> Switches { get; init; } = [];

    /// <summary>The quality columns of the signals that have one.</summary>
    public (int Signal, QualityColumn Column)[] Qualities { get; init; } = [];

    /// <summary>The time column, once it has been looked at. It may be one that the request does not name.</summary>
    public TimeColumn? Clock { get; init; }

    /// <summary>A column's title, with its unit.</summary>
    public string Title(int column) => $"{Header?.Titles.ElementAtOrDefault(column)} {Units?.Cells.ElementAtOrDefault(column)}".Trim();

    /// <summary>Reads the wanted values. The culprit is the wanted column that is at fault, or −1 for the row's width.</summary>
    /// <remarks>A value that is not there is one of <see cref="Reading"/>.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RowKind Read(RowReader row, Span<double> values, out int culprit)
    {
        (culprit, CellKind worst) = (-1, CellKind.Number);
        if (row[0] is [_, ..] first && !RowShape.StartsAsNumber(first) && Shape.KindByLabel(row) is { } labelled)
        {
            // In the column of a signal, a label ends the samples as any text does.
            culprit = Array.IndexOf(Columns, 0, 0, Request.Signals);
            return labelled == RowKind.Summary && culprit >= 0 ? RowKind.Text : labelled;
        }

        for (int i = 0; i < Columns.Length; i++)
        {
            CellKind kind = i < Request.Signals ? ReadSignal(row[Columns[i]], i, out values[i]) : ReadKey(row, i, out values[i]);
            (culprit, worst) = kind > worst ? (i, kind) : (culprit, worst);
        }

        foreach ((int signal, QualityColumn quality) in Qualities)
        {
            if (worst <= CellKind.Missing && quality.IsBad(row))
            {
                (values[signal], culprit, worst) = (Reading.Bad, signal, CellKind.Missing);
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
        return $"{Place(file, row.Line, culprit)}: {LogFile.Quote(cell)} " + (Numbers.Parse(cell, out _) == CellKind.Ambiguous
            ? "can hold a decimal mark or a thousands separator. Save the log with decimal points and no thousands separators."
            : culprit == Request.Time ? "is no time. Correct it, or empty the cell to mark a gap."
            : "is no number. Correct it, or empty the cell to mark a gap. "
                + "If it stands for a lost reading, list it in Missing (--missing).");
    }

    public string Place(LogFile file, long line, int wanted) => Invariant($"{file.At(line)}, column {Columns[wanted] + 1}")
        + (Title(Columns[wanted]) is { Length: > 0 } title ? $" ({LogFile.Quote(title)})" : "");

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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private CellKind ReadSignal(ReadOnlySpan<char> cell, int signal, out double value)
    {
        CellKind kind = Numbers.Parse(cell, out value);
        if (!Request.Missing.IsEmpty && Request.Missing.Contains(cell, value))
        {
            value = Reading.LeftOut;
        }
        else if (CellWords.IsOverload(value) || (kind == CellKind.Text && (CellWords.IsBadReading(cell) || CellWords.IsUnavailable(cell))))
        {
            value = Reading.Bad;
        }
        else if (kind == CellKind.Text && Switches.Contains(signal) && CellWords.Switch(cell) is { } state)
        {
            (value, kind) = (state, CellKind.Number);
        }

        return double.IsInfinity(value) ? CellKind.Missing : kind;
    }

    private CellKind ReadKey(RowReader row, int wanted, out double value)
    {
        ReadOnlySpan<char> cell = row[Columns[wanted]];
        value = cell.IsEmpty ? Reading.Absent : 0;
        return wanted == Request.Episode ? (cell.IsEmpty ? CellKind.Missing : CellKind.Number)
            : Clock?.Read(row, Numbers, out value) ?? TimeCell.Read(cell, Numbers, order: null, out value);
    }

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

        // A row that is labelled where the samples are numbered may begin a footer, whatever numbers it holds.
        return !isFaulty ? RowKind.Gap
            : HasNumberFrom(row, 0) && (RowShape.StartsAsNumber(row[0]) || Shape.Label(row) is null or "") ? RowKind.Faulty
            : RowKind.Text;
    }
}
