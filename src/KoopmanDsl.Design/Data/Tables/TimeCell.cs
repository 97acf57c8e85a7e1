using System.Globalization;
using System.Text.RegularExpressions;

namespace KoopmanDsl.Design;

/// <summary>Reads the cells of a time column that are no plain numbers.</summary>
internal static partial class TimeCell
{
    private static readonly string[] DayFirst = ["d.M.yyyy H:mm:ss.FFFFFFF", "d.M.yyyy H:mm", "d.M.yyyy"];

    /// <summary>A clock time or a timestamp, in seconds. Only differences are used.</summary>
    /// <remarks>A date such as 01/02/2024 is read month first. If that is wrong, midnight shows as a jump, which is reported.</remarks>
    public static bool TryParse(ReadOnlySpan<char> cell, out double seconds)
    {
        CultureInfo invariant = CultureInfo.InvariantCulture;
        string text = CommaInSeconds().Replace(cell[..Math.Min(cell.Length, 64)].ToString(), ".");
        if (Clock().IsMatch(text))
        {
            seconds = text.Split(':').Aggregate(0.0, (sum, part) => (60 * sum) + double.Parse(part, invariant));
            return true;
        }

        const DateTimeStyles Styles =
            DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal | DateTimeStyles.NoCurrentDateDefault;
        bool isTime = DateTime.TryParseExact(text, DayFirst, invariant, Styles, out DateTime time)
            || DateTime.TryParse(text, invariant, Styles, out time)
            || DateTime.TryParseExact(text.Replace('/', '.').Replace('-', '.'), DayFirst, invariant, Styles, out time);
        seconds = (time - DateTime.UnixEpoch).TotalSeconds;
        return isTime;
    }

    /// <summary>The unit that ends a column's title, as in <c>t (ms)</c> or <c>time_us</c>. Without one, seconds.</summary>
    public static double SecondsPerUnit(string title) => Unit().Match(title).Groups[1].Value.ToUpperInvariant() switch
    {
        "NS" => 1e-9,
        "MS" or "MSEC" => 1e-3,
        "MIN" => 60,
        "H" => 3600,
        [_, 'S'] => 1e-6,
        _ => 1,
    };

    [GeneratedRegex(@"(?<=:[0-9]{2}),(?=[0-9])")]
    private static partial Regex CommaInSeconds();

    [GeneratedRegex(@"^[0-9]+(:[0-9]{2}){1,2}(\.[0-9]+)?$")]
    private static partial Regex Clock();

    [GeneratedRegex(@"[ _(\[/](ns|[uµμ]s|ms|msec|min|h)[)\]]?$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Unit();
}
