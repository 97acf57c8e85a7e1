using System.Text.RegularExpressions;
using KoopmanDsl.Logs.Files;
using KoopmanDsl.Logs.Time;

namespace KoopmanDsl.Logs.Tables;

/// <summary>The columns of a long table, which has a row for each sample of each signal. They count from 0.</summary>
/// <param name="Tag">The signal's name.</param>
/// <param name="Time">The time.</param>
/// <param name="Values">The value. A historian may have a column for each type, and fill in one.</param>
internal sealed partial record TagColumns(int Tag, int Time, int[] Values)
{
    private const int MostColumns = 32;
    private const RegexOptions Loosely = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture;

    /// <summary>Finds them by their titles, or else by what they hold. Null if the table is not of this kind.</summary>
    public static TagColumns? Of(TableHead head)
    {
        HeadRow[] rows = [.. head.Samples];
        IReadOnlyList<string> titles = head.TopHeader()?.Titles ?? [];
        int width = Math.Max(head.Width, titles.Count);
        int[] columns = width is >= 3 and <= MostColumns && rows.Length > 0 ? [.. Enumerable.Range(0, width)] : [];
        int[] Titled(Func<string, bool> fits) => [.. columns.Where(column => column < titles.Count && fits(titles[column]))];
        int[] Holding(Func<HeadRow, int, bool> holds) =>
            [.. columns.Where(column => 2 * rows.Count(row => holds(row, column)) > rows.Length)];

        // Of a date and a time side by side, the time is the second.
        int[] stamps = Holding((row, column) => TimeColumn.IsStamp(row[column].ToString()));
        int[] times = stamps is [var date, var clock, ..] && clock == date + 1 && !rows[0][date].Contains(':') ? [clock]
            : [.. Titled(TimeTitle.IsTime).Concat(stamps)];
        int[] words = [.. Holding((row, column) => row.Kind(column) == CellKind.Text).Except(stamps)];
        int[] numbers = [.. Holding((row, column) => row.Kind(column) == CellKind.Number).Except(times)];
        int[] tags = [.. Titled(TagTitle().IsMatch).OrderBy(column => !words.Contains(column)).Concat(words)];
        int[] values = Titled(ValueTitle().IsMatch) is [_, ..] titled ? titled
            : numbers.Length == 1 || titles.Count == 0 ? [.. numbers.Take(1)] : [];
        return (tags, times, values) is ([var tag, ..], [var time, ..], [_, ..]) && !values.Contains(tag) ? new(tag, time, values) : null;
    }

    public static bool IsTagTitle(string title) => TagTitle().IsMatch(title);

    /// <summary>Why a table's column of values is no signal, or null.</summary>
    public static string? Mixture(Table table)
    {
        IReadOnlyList<string> titles = table.Layout.Header?.Titles ?? [];
        int[] used = table.Layout.Columns;
        int tag = Enumerable.Range(0, titles.Count).FirstOrDefault(column => TagTitle().IsMatch(titles[column]), -1);
        int value =
            used.Take(table.Request.Signals).FirstOrDefault(column => column < titles.Count && ValueTitle().IsMatch(titles[column]), -1);
        string[] tags = tag < 0 || value < 0 || (table.Request.Episode >= 0 && used[^1] == tag) ? []
            : [.. table.Head.Where(row => row.HasNumbers).Select(row => row[tag].ToString())];
        string[] distinct = [.. tags.Distinct()];
        return distinct.Length < 2 || 2 * distinct.Length > tags.Length ? null
            : $"{table.File.Name}: the column {LogFile.Quote(titles[value])} mixes the signals that {LogFile.Quote(titles[tag])} names. "
            + $"Give those as the columns, or that column as Episode (--episode). {LogFile.Choices(distinct)}";
    }

    [GeneratedRegex(
        @"^\W*_?(tag|point|item|signal|variable|channel|sensor|topic|metric|parameter|field|key|name|path)([ _]?(name|path|id))?$",
        Loosely)]
    private static partial Regex TagTitle();

    [GeneratedRegex(@"^_?((float|int|double|real|numeric|raw|tag|var)[ _]?)?(val(ue)?|wert|reading)$", Loosely)]
    private static partial Regex ValueTitle();
}
