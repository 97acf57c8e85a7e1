using System.Text.RegularExpressions;

namespace KoopmanDsl.Logs.Time;

/// <summary>What the title of a column says about time.</summary>
internal static partial class TimeTitle
{
    private const RegexOptions Loosely = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture;

    /// <summary>Whether a title names the time and nothing else. A capital T is more often a temperature.</summary>
    public static bool IsTime(string title) => Time().IsMatch(title);

    /// <summary>Whether a title has the time in it, as that of one signal's time column does.</summary>
    public static bool MentionsTime(string title) => IsTime(title) || Mention().IsMatch(title);

    /// <summary>The seconds in the unit that ends a title, as in <c>t (ms)</c> or <c>time_us</c>. Null without one.</summary>
    public static double? SecondsPerUnit(string title) =>
        LastWord().Match(title).Groups["word"].Value is var word and not ("m" or "M" or "d" or "D") ? Seconds(word) : null;

    public static double? Seconds(string unit) => unit.ToLowerInvariant() switch
    {
        "ns" or "nsec" or "nsecs" or "nanos" or "nanoseconds" => 1e-9,
        "us" or "µs" or "μs" or "usec" or "micros" or "microseconds" => 1e-6,
        "ms" or "msec" or "millis" or "millisecond" or "milliseconds" => 1e-3,
        "s" or "sec" or "secs" or "second" or "seconds" => 1,
        "m" or "min" or "mins" or "minute" or "minutes" => 60,
        "h" or "hr" or "hrs" or "hour" or "hours" => 3600,
        "d" or "day" or "days" => 86_400,
        _ => null,
    };

    [GeneratedRegex(
        @"^\W*_*((?-i:t|ts)|tout|(sim|elapsed|rel(ative)?|unix|log|sample|local|utc)?[ _]?times?([ _]?stamp)?"
        + @"|date([ _/]?time)?|(t_)?stamp|epoch"
        + @"|elapsed|zeit(stempel)?|uhrzeit|datum|temps|tiempo|tempo|x_value|x-axis|sec(ond)?s?|millis|micros|(\w+[./])+(stamp|time))"
        + @"([ _/]*([(\[][^()\[\]]*[)\]]|[nuµμm]?s(ec(ond)?s?)?|min|h|utc))*$",
        Loosely)]
    private static partial Regex Time();

    [GeneratedRegex(@"(^|[\W_])(time(stamp)?|zeit|x_value)([\W_0-9]|$)|^(?-i:t)([_.0-9]|[a-z]$)|_(?-i:t)$", Loosely)]
    private static partial Regex Mention();

    [GeneratedRegex(@"(^|[ _(\[/]|(?<=[a-z])(?=[A-Z]))(?<word>[A-Za-zµμ][a-zµμ]*|[A-Z]+)[)\]]?$", RegexOptions.ExplicitCapture)]
    private static partial Regex LastWord();
}
