using KoopmanDsl.Logs.Files;
using KoopmanDsl.Logs.Tables;
using KoopmanDsl.Logs.Time;

namespace KoopmanDsl.Logs.Episodes;

/// <summary>A table with a column for each signal.</summary>
internal sealed record WideTable : ILogRun, ITrackSource
{
    private readonly TableEnd _end;

    public WideTable(Table table, int[] signals)
    {
        // A log may have any number of files, so their heads are not kept.
        (Signals, _end, HasSeveralRates) = (signals, new(table), IsSparse(table));
        Table = table with { Layout = table.Layout with { Clock = TimeColumn.Of(table) }, Head = [] };
    }

    public LogFile File => Table.File;

    public int[] Signals { get; }

    public TimeColumn? Clock => Table.Layout.Clock;

    /// <summary>Whether some signal is written on so few rows that complete ones hardly ever follow one another.</summary>
    public bool HasSeveralRates { get; }

    private Table Table { get; init; }

    public IEnumerable<RowBlock> Read(LogPass pass)
    {
        Announce(pass);
        bool isNamed = Table.Request.Time >= 0, needsTime = isNamed || pass.IsInspecting;
        IEnumerable<RowBlock> rows =
            new GapSieve(Table, pass.Findings).Sift(new SampleReader(Table, _end, pass.Rows, pass, needsTime).Read());
        rows = Clock is { IsDescending: true } ? Reversal.Of(rows, new(Table.Request.Inputs, Table.Request.Outputs, File)) : rows;
        if (Clock is null && Table.StatedStep is { } stated)
        {
            pass.TakeStep(File, null, stated);
        }

        return Clock is not null && needsTime ? new ClockCheck(Clock, isNamed, pass).Follow(rows, File) : rows;
    }

    public ITrackSource WithDates(DateOrder order) => this with { Table = Table.WithDates(order) };

    public void Load(Track[] tracks, LogPass pass, bool isAlone)
    {
        Announce(pass);
        (double previous, double offset, double step, long rows, bool isBroken) =
            (double.NaN, 0, Clock is { IsDescending: true } ? -1 : 1, 0, false);
        foreach (RowBlock block in new SampleReader(Table, _end, isAlone ? pass.Rows : RowRange.Parse(null), pass, needsTime: true).Read())
        {
            for (int row = 0; row < block.Count; row++, rows++)
            {
                (RowBlock.Entry entry, Place place) = (block[row], block.PlaceOf(row));
                double time = offset + (Clock is null ? rows : entry.Time * Clock.SecondsPerUnit);
                if (entry.Mark != RowMark.None || !double.IsFinite(time))
                {
                    // A row that cannot be trusted is only a lost sample of each signal, but one that is skipped ends the episode.
                    isBroken |= entry.Starts || (entry.Mark == RowMark.None && block.Values(row)[0] == Reading.LeftOut);
                    pass.Findings.Add(WarningKind.Gap, place, entry.Mark == RowMark.None ? null : GapSieve.Describe(entry.Mark));
                    continue;
                }

                bool turnsBack = isAlone && (time - previous) * step < 0;
                bool isNews = turnsBack && !entry.Starts && !isBroken;
                pass.Findings.Add(WarningKind.Gap, place, isNews ? "the time starts again. The episode is split there." : null);
                if ((turnsBack || isBroken || entry.Starts) && !double.IsNaN(previous))
                {
                    double shift = isAlone && (time - previous) * step <= 0 ? previous + step - time : 0;
                    (offset, time) = (offset + shift, time + shift);
                    Array.ForEach(Signals, signal => tracks[signal].Add((previous + time) / 2, Reading.LeftOut, place));
                }

                for (int i = 0; i < Signals.Length; i++)
                {
                    if (!double.IsNaN(block.Values(row)[i]))
                    {
                        tracks[Signals[i]].Add(time, block.Values(row)[i], place);
                    }
                }

                (step, previous, isBroken) = ((time - previous) * step > 0 ? time - previous : step, time, false);
            }
        }
    }

    private static bool IsSparse(Table table)
    {
        const int FewestRows = 8;
        (HeadRow Row, RowKind Kind, double[] Values)[] rows = [.. table.ReadHead().Where(row => row.Kind is RowKind.Sample or RowKind.Gap)];
        int[] filled =
            [.. Enumerable.Range(0, table.Request.Signals).Select(signal => rows.Count(row => !double.IsNaN(row.Values[signal])))];
        return rows.Length >= FewestRows && filled.Min() < rows.Length
            && filled.Index().All(signal => signal.Item >= (signal.Index < table.Request.Inputs ? 1 : 2))
            && 50 * rows.Zip(rows.Skip(1)).Count(pair => pair is ({ Kind: RowKind.Sample }, { Kind: RowKind.Sample })) <= rows.Length + 50;
    }

    private void Announce(LogPass pass)
    {
        pass.Findings.Add(WarningKind.SkippedContent, Table.OtherSheets);
        pass.Findings.Add(WarningKind.AmbiguousLog, Table.Doubt);
    }
}
