namespace KoopmanDsl.Design;

/// <summary>Chooses the separator or the sheet under which the top of a file gives the wanted columns best.</summary>
internal static class TableDetection
{
    public static (TableFormat Format, TableLayout Layout) Detect(LogFile file, ColumnRequest request, LogFindings findings)
    {
        List<(TableFormat Format, TableLayout Layout, Flaws Flaws)> readings = [];
        List<(double NumberCount, KoopmanException Refusal)> refusals = [];
        foreach (TableFormat format in TableFormat.Candidates(file))
        {
            TableHead head;
            try
            {
                head = new(file, format);
            }
            catch (KoopmanException fault)
            {
                // A quote that never closes under one separator may be plain text under another.
                refusals.Add((double.PositiveInfinity, fault));
                continue;
            }

            if (head.Locate(request, out KoopmanException? refusal) is not { } layout)
            {
                refusals.Add((head.NumberCount, refusal!));
                continue;
            }

            readings.Add((format, layout, Flaws.Of(head, layout)));
            if (format.Sheet is null && readings[^1].Flaws == default)
            {
                break;
            }
        }

        if (readings.Count == 0)
        {
            throw refusals.MaxBy(refusal => refusal.NumberCount).Refusal;
        }

        (TableFormat chosen, TableLayout found, _) =
            readings.MinBy(r => (r.Flaws.HasNoSample, r.Format.Sheet is null ? r.Flaws.Rank : default));
        string?[] others = [.. readings.Where(r => r.Format != chosen && !r.Flaws.HasNoSample).Select(r => r.Format.Sheet)];
        if (chosen.Sheet is not null && others.Length > 0)
        {
            findings.Add(
                WarningKind.SkippedContent,
                $"{file.Name}: only the sheet {LogFile.Quote(chosen.Sheet)} is read, "
                + $"although {LogFile.Quote(others[0])} has the columns too. Save each run as a file of its own.");
        }

        return (chosen, found);
    }

    private readonly record struct Flaws(bool HasNoSample, int UnreadRows, bool IsUnseparated, int TextCells)
    {
        public (int, bool, int) Rank => (UnreadRows, IsUnseparated, TextCells);

        public static Flaws Of(TableHead head, TableLayout layout)
        {
            double[] values = new double[layout.Columns.Length];
            HeadRow[] rows = [.. head.RowsFrom(layout.FirstLine)];
            RowKind[] kinds = [.. rows.Select(row => layout.Read(row, values, out _))];
            return new(
                !kinds.Contains(RowKind.Sample),
                kinds.Count(kind => kind is RowKind.Faulty or RowKind.Text),
                layout.Widths.Most == 1,
                rows.Where((_, i) => kinds[i] == RowKind.Sample).Sum(row => row.Kinds.Count(kind => kind == CellKind.Text)));
        }
    }
}
