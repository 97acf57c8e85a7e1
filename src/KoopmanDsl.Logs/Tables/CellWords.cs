using System.Text.RegularExpressions;

namespace KoopmanDsl.Logs.Tables;

/// <summary>What historians, instruments and spreadsheets write in place of a number.</summary>
internal static partial class CellWords
{
    private const RegexOptions Loosely = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture;

    /// <summary>1 or 0 for the state of a switch, or null.</summary>
    public static double? Switch(ReadOnlySpan<char> cell) => On().IsMatch(cell) ? 1 : Off().IsMatch(cell) ? 0 : null;

    /// <summary>Whether a cell is a quality word or an overload sign, which says that there is no good reading.</summary>
    public static bool IsBadReading(ReadOnlySpan<char> cell) => cell.Length <= 80 && BadReading().IsMatch(cell);

    /// <summary>Whether a cell is what Home Assistant writes for no value. As a quality, such a word need not condemn a reading.</summary>
    public static bool IsUnavailable(ReadOnlySpan<char> cell) => cell is "unavailable" or "unknown";

    /// <summary>SCPI's 9.9E37 for an overload and 9.91E37 for no number, and the largest float and double.</summary>
    public static bool IsOverload(double value) =>
        Math.Abs(value) is (>= 9.89e37 and <= 1e38) or (>= 3.4e38 and <= 3.403e38) or >= 1.79e308;

    public static bool IsStatistic(ReadOnlySpan<char> cell) => cell.Length <= 32 && Statistic().IsMatch(cell);

    /// <summary>Whether a cell is a statistic that no run would be named after, as one might be after min or max.</summary>
    public static bool IsTotal(ReadOnlySpan<char> cell) => Total().IsMatch(cell);

    [GeneratedRegex("^(true|on|yes|open(ed)?|running|active|enabled|high|wahr|ein|vrai|verdadero|vero|waar|\\.true\\.)$", Loosely)]
    private static partial Regex On();

    [GeneratedRegex("^(false|off|no|closed?|stopped|inactive|disabled|low|falsch|aus|faux|falso|onwaar|\\.false\\.)$", Loosely)]
    private static partial Regex Off();

    [GeneratedRegex(
        @"^[(<\[]?[-+]?(bad.*|uncertain.*|doubtful|questionable|stale|invalid( data| float)?|err(or)?([ _:].*)?|fail(ed|ure)?|fault|null"
        + @"|i/o timeout|time(d )?out|no (good )?(data|value|result|sample|lab data).*"
        + @"|(comm|scan|calc)\w*[ _](fail(ed|ure)?|off|error|timeout)"
        + @"|shutdown|intf shut|pt created|configure|arc off-?line|unit down|out of serv(ice)?|not connect(ed)?|disconnected|off-?line"
        + @"|(tag )?not found|(over|under|out of)[ _-]?(range|load|flow|ucl|lcl)?|ovld|ovf|o\.?l|burn ?out|undefined|\[-[0-9]+\].*"
        + @"|#{3,}|\*{3,}|\?{2,}|\+{3,})[)>\]]?$",
        Loosely)]
    private static partial Regex BadReading();

    [GeneratedRegex(
        @"^((grand |sub|overall )?totals?|sum(me|ma)?|somme|gesamt|mean( value)?|av(erage|g)|mittelwert|durchschnitt|moyenne|media|promedio"
        + @"|median|min(imum)?|max(imum)?|count|anzahl|range|rms|var(iance|ianz)?"
        + @"|st(an)?d(ard)?\.?[ _-]?(dev(iation)?|abw(eichung)?)?|stabw"
        + @"|stdev(\.[ps])?|sigma|p(ea)?k[ -]?(to|2)?[ -]?p(ea)?k|[0-9]{1,2}%|合计|平均值?|итого)[.: ]*$",
        Loosely)]
    private static partial Regex Statistic();

    [GeneratedRegex("^((grand |sub)?totals?|sum|mean|average):?$", Loosely)]
    private static partial Regex Total();
}
