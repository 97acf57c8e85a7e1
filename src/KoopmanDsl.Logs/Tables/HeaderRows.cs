using System.Text.RegularExpressions;

namespace KoopmanDsl.Logs.Tables;

/// <summary>Recognises the rows above the samples that are easily taken for samples, since they hold numbers.</summary>
internal static partial class HeaderRows
{
    /// <summary>Whether a row gives units. A dash is a missing value among samples, but among units it means none.</summary>
    /// <remarks>A scope may append the start and the step of its time, past the width of the samples.</remarks>
    public static bool IsUnits(HeadRow row, int[] signals, int width) =>
        !row.HasNumbers && !(row[0] is ['#', >= '0' and <= '9', ..] && row.Kinds.Contains(CellKind.Number))
        ? (row.Kinds.Contains(CellKind.Text) && !row.Cells.All(cell => CellWords.Switch(cell) is not null)) || row.Cells.Contains("-")
        : signals.All(column => row.Kind(column) == CellKind.Text && CellWords.Switch(row[column]) is null)
            && row.Cells.Take(width).Where((_, column) => row.Kinds[column] == CellKind.Number).All(cell => cell == "1");

    /// <summary>Whether a row numbers the channels of a scope, above their units.</summary>
    public static bool IsChannels(HeadRow row, HeadRow below) =>
        row.Count > 1 && row.Cells.Skip(1).Any(cell => ColumnRequest.Number(cell) is not null) && below.Cells.Skip(1).All(Unit().IsMatch);

    /// <summary>Whether the first row of numbers is the titles 0, 1, 2 that pandas gives by default. Null if it may be either.</summary>
    public static bool? IsDefaultTitles(IReadOnlyList<HeadRow> rows)
    {
        int skipped = rows is [{ Cells: ["", ..] }, ..] ? 1 : 0;
        if (rows is not [var top, _, ..] || top.Count - skipped < 2 - skipped
            || !top.Cells.Skip(skipped).Select(ColumnRequest.Number).SequenceEqual(Enumerable.Range(0, top.Count - skipped).Cast<int?>()))
        {
            return false;
        }

        // The index has no title. Otherwise it shows in how the other rows are spelt: a writer of 4.0 does not write 1.
        string[] cells = [.. rows.Skip(1).SelectMany(row => row.Cells.Where((_, column) => row.Kinds[column] == CellKind.Number))];
        return skipped == 1 ? rows.Skip(1).All(row => !row[0].IsEmpty)
            : cells.Length == 0 || !cells.All(cell => cell.AsSpan().ContainsAny(".,eE")) ? false
            : top.Count > 2 || cells.Any(cell => cell.EndsWith(".0", StringComparison.Ordinal)) ? true
            : null;
    }

    /// <summary>The seconds between samples, where an instrument states them beside or below a keyword.</summary>
    public static double? StatedStep(IReadOnlyList<HeadRow> rows) => (
        from i in Enumerable.Range(0, rows.Count)
        from column in Enumerable.Range(0, Math.Min(rows[i].Count, 16))
        where rows[i].Kinds[column] == CellKind.Text && StepKeyword().IsMatch(rows[i].Cells[column])
        let cell = column == 0 ? rows[i].Cells.ElementAtOrDefault(1) : rows.ElementAtOrDefault(i + 1)?.Cells.ElementAtOrDefault(column)
        let step = NumberFormat.Lenient.Parse(cell?.Split(':')[^1], out double number) == CellKind.Number ? number : 0
        where step > 0
        select (double?)step).FirstOrDefault();

    [GeneratedRegex(
        @"^[(\[]?([mkµu]?[vaw]|volts?|amp(ere)?s?|watts?|db[mv]?|hz|hertz|ohms?)?[)\]]?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Unit();

    [GeneratedRegex(
        "^(delta_x|increment|x ?inc(rement)?|sampl(e|ing) interval):?$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex StepKeyword();
}
