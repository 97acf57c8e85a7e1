using KoopmanDsl.Logs.Tables;
using static KoopmanDsl.Logs.Time.TimeThresholds;

namespace KoopmanDsl.Logs.Time;

/// <summary>A column of times, and how to read it.</summary>
/// <param name="Column">Counted from 0.</param>
/// <param name="Title">How messages name it.</param>
internal sealed record TimeColumn(int Column, string Title)
{
    private const double Day = 86_400;

    private static readonly double[] EpochUnits = [1e-3, 1e-6, 1e-9];
    private static readonly double[] UsualSeconds = [1, 2, 5, 10, 15, 20, 30, 60, 120, 300, 600];

    /// <summary>The column that holds the date, where this one holds only the time of day. Otherwise −1.</summary>
    public int DateColumn { get; private init; } = -1;

    /// <summary>Null if the dates have no order to choose, or do not show it.</summary>
    public DateOrder? Order { get; init; }

    public double SecondsPerUnit { get; private init; } = 1;

    /// <summary>Whether the cells are clock times, timestamps or durations, and no plain numbers.</summary>
    public bool IsWritten { get; private init; }

    /// <summary>Whether the column starts again at midnight.</summary>
    public bool Wraps { get; private init; }

    /// <summary>Whether the newest row comes first.</summary>
    public bool IsDescending { get; private init; }

    /// <summary>Whether nearly every step at the top is the usual one, so that another says something.</summary>
    public bool IsEven { get; private init; }

    private bool IsCompact { get; init; }

    private bool IsMonotone { get; init; }

    private int Ticks { get; init; }

    /// <summary>The table's time column: the one that is named, or else the finest that looks like one. Or null.</summary>
    public static TimeColumn? Of(Table table) => table.Request.Time >= 0
        ? At(table, table.Layout.Columns[table.Request.Time])
        : Candidates(table, TimeTitle.IsTime).MaxBy(clock => (Math.Min(clock.Ticks, table.Head.Count * 9 / 10), -clock.Column));

    /// <summary>The unused columns that hold timestamps, or numbers under a fitting title, and run one way.</summary>
    public static IEnumerable<TimeColumn> Candidates(Table table, Func<string, bool> isTitle) =>
        from column in Enumerable.Range(0, Math.Min(table.Layout.Widths.Most, 4 * table.Request.Signals + 64))
        where !table.Layout.Columns.Take(table.Request.Signals).Contains(column)
        let isTitled = isTitle(table.Layout.Header?.Titles.ElementAtOrDefault(column) ?? "")
        where isTitled || table.Head.Take(3).Any(row => row.Kind(column) == CellKind.Text && IsStamp(row.Cells[column]))
        let clock = At(table, column)
        where clock.IsMonotone && (clock.IsWritten || clock.IsEven || !clock.IsDescending || clock.SecondsPerUnit != 1)
        select clock;

    /// <summary>Whether two clocks of a table cover some of the same time, and yet disagree in a row by half a step or more.</summary>
    public static bool Differ(Table table, TimeColumn first, TimeColumn second)
    {
        (double[] a, double[] b) = (first.Seconds(table), second.Seconds(table));
        (double[] firstTimes, double[] secondTimes) = ([.. a.Where(double.IsFinite)], [.. b.Where(double.IsFinite)]);
        double step = (firstTimes.Max() - firstTimes.Min()) / (firstTimes.Length - 1);
        return firstTimes.Min() < secondTimes.Max() && secondTimes.Min() < firstTimes.Max()
            && a.Zip(b).Any(row => Math.Abs(row.First - row.Second) > step / 2);
    }

    public static bool IsStamp(string cell) =>
        cell.Count(char.IsAsciiDigit) >= 5 && TimeCell.Read(cell, NumberFormat.Lenient, null, out _) == CellKind.Number
        && NumberFormat.Lenient.Parse(cell, out _) == CellKind.Text;

    public static TimeColumn At(Table table, int column)
    {
        HeadRow[] rows = [.. table.ReadHead().Where(row => row.Kind is RowKind.Sample or RowKind.Gap).Select(row => row.Row)];
        string[] cells = [.. rows.Select(row => row[column].ToString()).Where(cell => cell.Length > 0)];
        string title = table.Layout.Title(column), first = cells.FirstOrDefault("");
        string before = column > 0 && rows.Length > 0 ? rows[0][column - 1].ToString() : "";
        bool isTimeOfDay = TimeCell.IsTimeOfDay(first);
        bool hasDate = isTimeOfDay && IsStamp(before) && !before.Contains(':', StringComparison.Ordinal);
        TimeColumn clock =
            new(column, title.Length > 0 ? table.Layout.Header?.Titles.ElementAtOrDefault(column) ?? title : ColumnRequest.At(column))
            {
                DateColumn = hasDate ? column - 1 : -1,
                Wraps = isTimeOfDay && !hasDate,
                IsCompact = cells.Length > 0 && cells.All(cell => TimeCell.TryCompact(cell, out _)),
                Order = NumericDate.Of(hasDate ? before : first) is null ? null
                : NumericDate.OrderOf(Cells(table, hasDate ? column - 1 : column)),
            };

        double previous = double.NaN;
        double[] times = [.. rows.Select(row => clock.Next(row, table.Layout.Numbers, ref previous)).Where(double.IsFinite)];
        double[] steps = [.. times.Skip(1).Zip(times, (next, time) => next - time).Where(step => step != 0).Order()];
        double usual = steps.ElementAtOrDefault(steps.Length / 2);
        bool isWritten = clock.IsCompact || NumberFormat.Lenient.Parse(first, out _) == CellKind.Text;

        // A short log may start its clock again once.
        int turns = steps.Count(step => step * usual < 0);
        bool isMonotone = usual > 0 ? turns <= Math.Max(steps.Length > 2 ? 1 : 0, steps.Length / 10)
            : usual < 0 ? steps.Length > 1 && turns <= steps.Length / 10
            : times.Length == 1;
        return clock with
        {
            IsWritten = isWritten,
            SecondsPerUnit = table.StatedUnits.ElementAtOrDefault(column)
                ?? (isWritten || times.Length == 0 ? 1 : Unit(table, title, times[0], Math.Abs(usual))),
            IsMonotone = isMonotone && 2 * times.Length > cells.Length,
            IsDescending = isMonotone && usual < 0,
            IsEven = steps.Count(step => Math.Abs(step - usual) <= MostJitter * Math.Abs(usual)) >= (NearlyAllSteps * steps.Length) - 1,
            Ticks = steps.Length,
        };
    }

    /// <summary>The time in the column's own unit.</summary>
    public CellKind Read(RowReader row, NumberFormat numbers, out double time) =>
        IsCompact && TimeCell.TryCompact(row[Column].ToString(), out time) ? CellKind.Number
        : TimeCell.Read(DateColumn < 0 || row[Column].IsEmpty ? row[Column] : $"{row[DateColumn]} {row[Column]}", numbers, Order, out time);

    /// <summary>A time, carried past any midnights since the one before, which it then replaces.</summary>
    public double Unwrapped(double time, ref double previous)
    {
        // Only a short step across midnight can be told from a clock that was set, or from a pause.
        double days = Wraps && double.IsFinite(previous) ? Math.Round((previous - time) / Day) : 0;
        days = days != 0 && Math.Abs(time + (Day * days) - previous) > Day / 8 ? Math.Floor(previous / Day) : days;
        return double.IsFinite(time) ? previous = time + (Day * days) : Reading.Absent;
    }

    /// <summary>The time of the next row, or NaN.</summary>
    public double Next(RowReader row, NumberFormat numbers, ref double previous) =>
        Read(row, numbers, out double time) == CellKind.Number ? Unwrapped(time, ref previous) : Reading.Absent;

    private double[] Seconds(Table table)
    {
        double previous = double.NaN;
        return [.. table.Head.Select(row => Next(row, table.Layout.Numbers, ref previous) * SecondsPerUnit)];
    }

    private static IEnumerable<string> Cells(Table table, int column)
    {
        using RowReader rows = table.Format.Open();
        for (string date = "\n"; rows.MoveNext();)
        {
            if (rows.Line >= table.Layout.FirstLine && !rows[column].StartsWith(date)
                && NumericDate.Of(rows[column].ToString()) is { } found)
            {
                yield return date = rows[column][..found.Length].ToString();
            }
        }
    }

    private static double Unit(Table table, string title, double start, double step)
    {
        bool isRound = step == 0 || Math.Abs(RoundNumbers.Near(step, step / 100) - step) < RoundStep * step;
        bool isDays = start is (> FirstExcelDay and < LastExcelDay) or (> FirstMatlabDay and < LastMatlabDay) && step < LongestDayStep
            && !isRound && (step < ShortDayStep || Math.Abs((step * Day) - Math.Round(step * Day)) < WholeSecond);

        // A spreadsheet's durations are days too. As seconds, these would be rates that nobody samples at, such as 8,640 Hz.
        isDays |= Array.Exists(UsualSeconds, seconds => Math.Abs((step * Day / seconds) - 1) < RoundStep);
        double bySize = isDays ? Day : EpochUnits.FirstOrDefault(unit => start * unit is > FirstEpochSecond and < LastEpochSecond, 1);
        return title.EndsWith("Sequence", StringComparison.Ordinal) && table.StatedStep is { } stated ? stated
            : TimeTitle.SecondsPerUnit(title) ?? bySize;
    }
}
