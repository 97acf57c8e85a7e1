using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using csFastFloat;

namespace KoopmanDsl.Logs.Tables;

/// <summary>What a cell holds.</summary>
internal enum CellKind
{
    Number,
    Missing,
    Text,

    /// <summary>A number such as 1,234 whose mark is not the file's decimal mark, in a file that groups no other digits.</summary>
    Ambiguous,
}

/// <summary>How a file writes numbers. Only a cell such as 1,234 depends on it: every other spelling can mean one thing.</summary>
internal sealed partial record NumberFormat(char DecimalMark, bool GroupsDigits)
{
    /// <summary>Reads every spelling as some number.</summary>
    public static NumberFormat Lenient { get; } = new('.', GroupsDigits: true);

    /// <summary>Whether any cell that it was worked out from has a mark at all.</summary>
    public bool IsShown { get; init; } = true;

    /// <summary>The format that the cells show. Where they leave it open, it is a decimal comma if that is customary.</summary>
    public static NumberFormat Of(IEnumerable<string> numbers, bool commaIsCustomary)
    {
        string[] marked = [.. numbers.Where(cell => cell.AsSpan().ContainsAny('.', ','))];
        if (!marked.Any(cell => cell.Contains(',', StringComparison.Ordinal)))
        {
            return new('.', GroupsDigits: false) { IsShown = marked.Length > 0 };
        }

        string[] clear = [.. marked.Where(cell => !EitherMark().IsMatch(cell))];
        int commas = clear.Count(cell => DecimalMarkOf(cell) == ',');
        bool isComma = clear.Length == 0 ? commaIsCustomary : 2 * commas > clear.Length;
        return new(isComma ? ',' : '.', clear.Any(cell => cell.AsSpan().Count('.') + cell.AsSpan().Count(',') > 1));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public CellKind Parse(ReadOnlySpan<char> cell, out double value)
    {
        // The fast parser takes ordinary numbers only: it trips over long ones, and reads the start of "1-2" or "1e".
        if (cell is [.., >= '0' and <= '9'] && cell.Length <= 32
            && FastDoubleParser.TryParseDouble(cell, out int length, out value, NumberStyles.Float, DecimalMark) && length == cell.Length)
        {
            return double.IsFinite(value) ? CellKind.Number : CellKind.Missing;
        }

        return ParseUnusual(cell, out value);
    }

    private static char DecimalMarkOf(string cell) => cell.AsSpan().LastIndexOfAny('.', ',') is var last && last < 0 ? '.'
        : cell.IndexOf(cell[last], StringComparison.Ordinal) == last ? cell[last] : cell[last] == '.' ? ',' : '.';

    [GeneratedRegex(@"^[-+−]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex EitherMark();

    // Digits, plain or in groups of three; a fraction after another mark than the groups'; an exponent, perhaps Fortran's.
    [GeneratedRegex(
        @"^[-+−]?([0-9]*|[1-9][0-9]{0,2}(?<group>[.,'’ \u00A0\u2009\u202F])[0-9]{3}(\k<group>[0-9]{3})*(?!\k<group>))"
        + @"([.,][0-9]*)?([eEdD][-+−]?[0-9]+)?$")]
    private static partial Regex Number();

    [GeneratedRegex(
        @"^([-+]?(nan(\(ind\))?|inf(inity)?|∞|1\.#[a-z]+0*)|n/?a|<na>|nat|null|none|missing|[-–—]+|\?|#n/?[av]|#[a-z/0]+[!?])$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex MissingValue();

    private CellKind ParseUnusual(ReadOnlySpan<char> cell, out double value)
    {
        value = double.NaN;
        if (cell.IsEmpty || MissingValue().IsMatch(cell))
        {
            return CellKind.Missing;
        }

        if (cell.Length > 1100 || !Number().IsMatch(cell))
        {
            return CellKind.Text;
        }

        string text = cell.ToString();
        char mark = DecimalMarkOf(text);
        if (mark != DecimalMark && EitherMark().IsMatch(text))
        {
            mark = DecimalMark;
            if (!GroupsDigits)
            {
                return CellKind.Ambiguous;
            }
        }

        string plain = string.Concat(text.Select(c => c switch
        {
            '−' => "-",
            'd' or 'D' or 'e' or 'E' => "e",
            '-' or '+' or (>= '0' and <= '9') => c.ToString(),
            _ => c == mark ? "." : "",
        }));
        return !double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out value) ? CellKind.Text
            : double.IsFinite(value) ? CellKind.Number : CellKind.Missing;
    }
}
