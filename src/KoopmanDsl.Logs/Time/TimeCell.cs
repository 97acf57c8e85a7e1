using System.Globalization;
using System.Text.RegularExpressions;
using KoopmanDsl.Logs.Tables;

namespace KoopmanDsl.Logs.Time;

/// <summary>Reads the cells of a time column. Numbers stay as they are, and anything else gives seconds.</summary>
internal static partial class TimeCell
{
    private const RegexOptions Loosely = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;
    private const DateTimeStyles Styles =
        DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal | DateTimeStyles.NoCurrentDateDefault;

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    /// <summary>Reads a number, a clock time, a timestamp or a duration. Without an order, a date is read in any that fits.</summary>
    public static CellKind Read(ReadOnlySpan<char> cell, NumberFormat numbers, DateOrder? order, out double time)
    {
        if (cell is [_, _, _, _, '-', _, _, '-', ..] && TryStamp(cell, out time))
        {
            return CellKind.Number;
        }

        CellKind kind = numbers.Parse(cell, out time);
        return kind == CellKind.Text && cell.Length <= 64 && TryText(cell.ToString(), order, out time) ? CellKind.Number : kind;
    }

    /// <summary>Whether a cell is a time of day, which starts again at midnight.</summary>
    public static bool IsTimeOfDay(ReadOnlySpan<char> cell) => TimeOfDay().IsMatch(cell);

    /// <summary>Reads digits such as 20240304103000, with or without a mark before the hour.</summary>
    public static bool TryCompact(string text, out double seconds)
    {
        seconds = Reading.Absent;
        return Compact().Match(text) is { Success: true } stamp && TryStamp(stamp.Result("$1-$2-$3T$4:$5:$6.${7}0"), out seconds);
    }

    private static bool TryText(string text, DateOrder? order, out double seconds)
    {
        text = Zone().Replace(FractionMark().Replace(text, "."), "");
        if (Clock().Match(text) is { Success: true } clock)
        {
            double days = clock.Groups["days"].Success ? double.Parse(clock.Groups["days"].ValueSpan, Invariant) : 0;
            IEnumerable<double> parts = clock.Groups["part"].Captures.Select(part => double.Parse(part.ValueSpan, Invariant));
            seconds = (86_400 * days) + parts.Aggregate((sum, part) => (60 * sum) + part);
            seconds *= text[0] == '-' ? -1 : 1;
            return true;
        }

        if (NumericDate.Of(text) is { } date)
        {
            string rest = text[date.Length..].TrimStart(' ', ',', '_', 'T', '-');
            seconds = Reading.Absent;
            return (date.In(order ?? date.Customary) ?? (order is null ? date.InAnyOrder : null)) is { } day
                && TryStamp(string.Create(Invariant, $"{day:yyyy-MM-dd} {rest}"), out seconds);
        }

        return TryDuration(text, out seconds) || TryCompact(text, out seconds)
            || TryStamp(Underscored().Replace(text, "$1 $2:$3:$4"), out seconds);
    }

    private static bool TryStamp(ReadOnlySpan<char> text, out double seconds)
    {
        bool isTime = DateTime.TryParse(text, Invariant, Styles, out DateTime time);
        seconds = isTime ? (time - DateTime.UnixEpoch).TotalSeconds : Reading.Absent;
        return isTime;
    }

    // 1.5 s and 2min 3s, ISO's PT2M3S, and a PLC's T#2m3s.
    private static bool TryDuration(string text, out double seconds)
    {
        Match duration = Duration().Match(text);
        seconds = duration.Groups["count"].Captures.Zip(
            duration.Groups["unit"].Captures,
            (count, unit) => double.Parse(count.Value.Replace(',', '.'), Invariant) * (TimeTitle.Seconds(unit.Value) ?? double.NaN)).Sum();
        seconds = duration.Success ? (text[0] == '-' ? -seconds : seconds) : Reading.Absent;
        return double.IsFinite(seconds);
    }

    [GeneratedRegex(@"(?<=:[0-9]{2}),(?=[0-9])|(?<=[0-9]:[0-9]{2}:[0-9]{2}):(?=[0-9]{3}\b)")]
    private static partial Regex FractionMark();

    [GeneratedRegex(@" (UTC|[A-Z]{1,3}[SDE]T)$")]
    private static partial Regex Zone();

    // With days as Python, pandas, .NET and historians write them.
    [GeneratedRegex(
        @"^[-+]?((?<days>[0-9]+)( days?,? |d ?|\.(?=[0-9]+:[0-9]+:)| ))?"
        + @"(?<part>[0-9]+)(:(?<part>[0-9]{2}))?:(?<part>[0-9]{2}(\.[0-9]+)?)$")]
    private static partial Regex Clock();

    [GeneratedRegex(@"^[0-2]?[0-9]:[0-9]{2}:[0-9]{2}([.,:][0-9]+)?( ?[AP]M)?$", Loosely)]
    private static partial Regex TimeOfDay();

    [GeneratedRegex(@"^((?:19|20)[0-9]{2})([01][0-9])([0-3][0-9])[T_ -]?([0-2][0-9])([0-5][0-9])([0-5][0-9])[._]?([0-9]{0,6})Z?$")]
    private static partial Regex Compact();

    [GeneratedRegex(@"^([0-9]{4}-[0-9]{2}-[0-9]{2})[_ T-]([0-9]{2})[-:.]([0-9]{2})[-:.]([0-9]{2})")]
    private static partial Regex Underscored();

    [GeneratedRegex(
        @"^[-+]?(P|L?T(IME)?#)?(T?(?<count>[0-9]+([.,][0-9]+)?(e[-+]?[0-9]+)?) ?(?<unit>(?>[a-su-zµμ]|t(?![0-9]))+)[ _]?){1,6}$", Loosely)]
    private static partial Regex Duration();
}
