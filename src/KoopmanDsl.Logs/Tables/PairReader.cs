using System.Text;
using System.Text.RegularExpressions;
using KoopmanDsl.Logs.Files;

namespace KoopmanDsl.Logs.Tables;

/// <summary>Lines of <c>name:value</c> or <c>name=value</c>, as from a serial port, seen as a table whose header is line 0.</summary>
/// <remarks>A sample may take several lines. It ends before the line on which one of its names comes again.</remarks>
internal sealed partial class PairReader : RowReader
{
    private const string Clock = "time";
    private const int MostNames = 256;

    private readonly IEnumerator<TextLine> _lines;
    private readonly string[] _names;
    private string?[] _cells, _next;
    private long _nextLine;
    private bool _hasStarted, _endsInLine, _endsObject, _nextStarts;

    public PairReader(LogFile file, Encoding encoding, string[] names)
    {
        (_lines, _names, Count) = (TextLines.Of(file, encoding).GetEnumerator(), names, names.Length);
        (_cells, _next) = (names, new string?[names.Length]);
    }

    public override bool IsUnterminated => _endsInLine && _nextLine == 0;

    public override ReadOnlySpan<char> this[int column] => column < Count ? _cells[column] : [];

    /// <summary>The names that the top of a file gives again and again, if most of its lines are pairs.</summary>
    public static string[] NamesIn(string top)
    {
        string[] lines = [.. top.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries)];
        lines = [.. (lines.Any(Statistics().IsMatch) ? lines.Where(line => Statistics().IsMatch(line)) : lines).Take(LogLimits.HeadRows)];
        string[][] named =
            [.. lines.Select(line => Pairs(line).Select(pair => pair.Name).Distinct().ToArray()).Where(names => names.Length > 0)];
        string[] names = [.. named.SelectMany(line => line).CountBy(name => name).Where(name => name.Value > 1).Select(name => name.Key)];
        return 3 * named.Length < lines.Length || names.Length is 0 or > MostNames ? []
            : lines.Any(line => SerialStamp.Length(line) > 0) ? [.. names.Union([Clock])]
            : names;
    }

    public override bool MoveNext()
    {
        if (!_hasStarted)
        {
            return _hasStarted = true;
        }

        (_cells, _next, Line, _nextLine) = (_next, new string?[Count], _nextLine, 0);
        (StartsSegment, _nextStarts) = (_nextStarts, false);
        while (_nextLine == 0 && _lines.MoveNext())
        {
            (long number, string line, _endsInLine) = _lines.Current;

            // JSON with a line for each value is read here too, and each of its arrays of objects is an episode.
            _nextStarts |= _endsObject && line.AsSpan().TrimStart() is [']', ..] && Line > 0;
            _endsObject = line.AsSpan().TrimEnd() is [.., '}'];
            (int Column, string Value)[] pairs =
                [.. Pairs(line).Select(pair => (Column: Array.IndexOf(_names, pair.Name), pair.Value)).Where(pair => pair.Column >= 0)];
            string?[] cells = pairs.Any(pair => _nextStarts || _cells[pair.Column] is not null) ? _next : _cells;
            (Line, _nextLine) = cells == _next ? (Line, number) : (Line == 0 && pairs.Length > 0 ? number : Line, 0);
            Array.ForEach(pairs, pair => cells[pair.Column] = pair.Value);
            if (pairs.Length > 0 && SerialStamp.Length(line) > 0 && _names[^1] == Clock)
            {
                cells[^1] ??= line[..SerialStamp.ClockLength];
            }
        }

        return Line > 0;
    }

    public override void Dispose() => _lines.Dispose();

    // A name that a line has twice is numbered, so that alone it means neither.
    private static IEnumerable<(string Name, string Value)> Pairs(string line)
    {
        (string Name, string Value)[] pairs = [.. Grouped(Statistics().Replace(line[SerialStamp.Length(line)..], $"{Clock}=$1 "))];
        if (pairs.DistinctBy(pair => pair.Name).Count() == pairs.Length)
        {
            return pairs;
        }

        return pairs.GroupBy(pair => pair.Name)
            .SelectMany(same => same.Count() == 1 ? same : same.Select((pair, i) => (Invariant($"{i + 1}.{pair.Name}"), pair.Value)));
    }

    // The text before the first group, then each group's name and its text.
    private static IEnumerable<(string Name, string Value)> Grouped(string line)
    {
        string[] parts = Group().Split(line);
        return from part in Enumerable.Range(0, (parts.Length + 1) / 2)
               from pair in Pair().Matches(parts[2 * part])
               select ((part == 0 ? "" : $"{parts[(2 * part) - 1]}.") + pair.Groups["name"].Value.Trim(), pair.Groups["value"].Value);
    }

    // Klipper's line of statistics, with its time.
    [GeneratedRegex(@"^Stats ([0-9]+(?:\.[0-9]+)?): ")]
    private static partial Regex Statistics();

    // "extruder: " before "temp=180".
    [GeneratedRegex(@"(?<!\S)(\p{L}[\w.-]{0,63}): (?=\p{L}\w{0,63}=)")]
    private static partial Regex Group();

    // A name of up to three words, and a value. A unit after a number is passed over, unless a colon shows it to be the next name.
    [GeneratedRegex(
        """(?<![\w./:-])"?(?<name>(?>[\p{L}_/][\w./%°-]{0,63})( (?>[\w./%°-]{1,32})){0,2}( ?[(\[][^()\[\]]{1,16}[)\]])?)"? *[:=][ \t]*"""
        + """("(?<value>[^"]{0,80})"|(?<value>(?>[-+]?[0-9.]+([eE][-+]?[0-9]+)?(,[0-9]+(?![\w:=.]))?))(?![-:/0-9])"""
        + """(?> ?[\p{L}%°*][\p{L}/%°²]{0,5}(?=[\s,;|]|$)(?! *[:=(\[]))?(?=[\s,;|}]|$)|(?<value>(?>[^\s,;|}]{1,80})))""",
        RegexOptions.ExplicitCapture | RegexOptions.CultureInvariant)]
    private static partial Regex Pair();
}
