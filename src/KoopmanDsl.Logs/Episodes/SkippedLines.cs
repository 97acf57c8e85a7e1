using System.Globalization;
using System.Text.RegularExpressions;
using KoopmanDsl.Logs.Files;

namespace KoopmanDsl.Logs.Episodes;

/// <summary>The lines that the user leaves out, as "702, 810-850, run2.csv:40".</summary>
internal sealed partial class SkippedLines
{
    private readonly (string File, long First, long Last)[] _ranges;

    public SkippedLines(string? list) =>
        _ranges = [.. (list ?? "").Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries).Select(Parse)];

    private SkippedLines(IEnumerable<(string File, long First, long Last)> ranges) => _ranges = [.. ranges];

    /// <summary>The words that say how to leave out some lines, each given by its first place and its last line.</summary>
    public static string Advice(IEnumerable<(Place First, long Last)> lines, bool namesFiles, bool isSet)
    {
        string list = string.Join(",", lines.Select(range => (namesFiles ? $"{range.First.File.Name.Replace('\\', '/')}:" : "")
            + Invariant($"{Math.Min(range.First.Line, range.Last)}")
            + (range.Last == range.First.Line ? "" : Invariant($"-{Math.Max(range.First.Line, range.Last)}"))));
        return isSet ? $"add {list} to SkipLines (--skip-lines)" : $"set SkipLines = \"{list}\" (--skip-lines {list})";
    }

    /// <summary>The items of a list that name their file.</summary>
    public static string? NamingFiles(string? list) =>
        list?.Split(',').Where(item => item.Contains(':')).ToArray() is [_, ..] named ? string.Join(',', named) : null;

    public SkippedLines In(LogFile file) => new(_ranges.Where(range => range.File.Length == 0 || file.IsCalled(range.File)));

    public bool Contains(long line)
    {
        foreach ((_, long first, long last) in _ranges)
        {
            if (line >= first && line <= last)
            {
                return true;
            }
        }

        return false;
    }

    private static (string File, long First, long Last) Parse(string item)
    {
        Match range = Item().Match(item);
        long Bound(string name, long unset) =>
            long.TryParse(range.Groups[name].ValueSpan, CultureInfo.InvariantCulture, out long n) ? n : unset;
        (long first, long last) = (Bound("first", 0), Bound("last", Bound("first", 0)));
        return first >= 1 && last >= first ? (range.Groups["file"].Value, first, last) : throw new KoopmanException(
            Fault.InvalidArgument,
            $"{LogFile.Quote(item)} is no line to skip. Write 702, 810-850 or run2.csv:702. "
            + "Lines count from 1, and both ends are skipped.");
    }

    [GeneratedRegex(@"^((?<file>.*[^0-9 ].*):)? *(?<first>[0-9]{1,18})( *- *(?<last>[0-9]{1,18}))?$", RegexOptions.NonBacktracking)]
    private static partial Regex Item();
}
