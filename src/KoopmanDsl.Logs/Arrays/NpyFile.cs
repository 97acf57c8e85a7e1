using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using KoopmanDsl.Logs.Files;
using KoopmanDsl.Logs.Time;

namespace KoopmanDsl.Logs.Arrays;

/// <summary>The columns of NumPy's files: one array in .npy, and named ones in .npz.</summary>
internal static partial class NpyFile
{
    private const double DaysInYear = 365.2425;

    public static bool Starts(ReadOnlySpan<byte> start) => start is [0x93, ..] && start[1..].StartsWith("NUMPY"u8);

    public static IEnumerable<ArrayColumn> Columns(string name, Func<ByteCursor> open)
    {
        using ByteCursor bytes = open();
        byte[] start = bytes.Bytes(8);
        long length = Starts(start) ? (long)bytes.Number(new('u', start[6] == 1 ? 2 : 4, IsBigEndian: false)) : -1;
        string header = (start[6] < 3 ? Encoding.Latin1 : Encoding.UTF8).GetString(bytes.Bytes(length));
        long[] shape = Shape().Match(header) is { Success: true } sides
            ? [.. sides.Groups[1].Captures.Select(side => long.Parse(side.ValueSpan, CultureInfo.InvariantCulture))]
            : throw new InvalidDataException("The header gives no shape.");

        // A plain array is a record of one nameless field.
        Match[] fields = [.. Field().Matches(header).Cast<Match>()];
        if (fields.Length == 0 || fields.Any(field => TypeOf(field).Kind == 'O') || Nested().IsMatch(Field().Replace(header, "''")))
        {
            return [];
        }

        (long offset, long stride) = (bytes.Position, fields.Sum(field => (long)TypeOf(field).Size));
        List<ArrayColumn> columns = [];
        foreach (Match field in fields)
        {
            (string title, NumberType type) = (Unescaped(field.Groups["name"].Value), TypeOf(field));
            ArrayColumn first = new(title.Length == 0 ? name : title, 0, type, open, offset, stride) { Seconds = SecondsOf(field) };
            columns.AddRange(type.IsReadable ? first.OfArray(shape, ColumnMajor().IsMatch(header)) : []);
            offset += columns.Count <= LogLimits.Columns ? type.Size : throw new InvalidDataException("It has too many columns.");
        }

        return columns;
    }

    public static IEnumerable<ArrayColumn> Archived(LogFile file, IEnumerable<string> entries) =>
        entries.SelectMany(entry => Columns(entry[..^".npy".Length], () => OpenEntry(file, entry)));

    private static ByteCursor OpenEntry(LogFile file, string entry)
    {
        var archive = new ZipArchive(file.OpenSeekable());
        return new(archive.GetEntry(entry)?.Open() ?? Stream.Null, archive);
    }

    // Dates and durations are counts of their unit, and a character of text has four bytes.
    private static NumberType TypeOf(Match field)
    {
        (char kind, string size) = (field.Groups["kind"].Value[0], field.Groups["size"].Value);
        int bytes = (size.Length == 0 ? 0 : int.Parse(size, CultureInfo.InvariantCulture)) * (kind == 'U' ? 4 : 1);
        return new(kind is 'M' or 'm' ? 'i' : kind, bytes, field.Groups["order"].Value == ">");
    }

    private static double? SecondsOf(Match field)
    {
        double count = field.Groups["count"].Success ? double.Parse(field.Groups["count"].ValueSpan, CultureInfo.InvariantCulture) : 1;
        return count * field.Groups["unit"].Value switch
        {
            "Y" => DaysInYear * 86_400,
            "M" => DaysInYear * 86_400 / 12,
            "W" => 7 * 86_400,
            "ps" => 1e-12,
            string unit => TimeTitle.Seconds(unit),
        };
    }

    // Python escapes a backslash, and a quote of the kind that encloses the name.
    private static string Unescaped(string name) => Escape().Replace(name, "$1");

    [GeneratedRegex(@"\\(['""\\])")]
    private static partial Regex Escape();

    [GeneratedRegex(@"'shape'\s*:\s*\((?:\s*([0-9]{1,10})L?(?:,|(?=\))))*\s*\)")]
    private static partial Regex Shape();

    [GeneratedRegex(
        """('descr'\s*:|\(('(?<name>([^'\\]|\\.)*)'|"(?<name>([^"\\]|\\.)*)"),)\s*"""
        + @"'(?<order>[<>|=])(?<kind>[A-Za-z])(?<size>[0-9]{0,6})(\[(?<count>[0-9]{1,9})?(?<unit>[A-Za-z]+)\])?'")]
    private static partial Regex Field();

    // What is left of a record once its plain fields are taken out: a field with a shape, with fields of its own, or with a title.
    [GeneratedRegex("""['"],\s*[(\[]|\(\(['"]|\[\(['"]""")]
    private static partial Regex Nested();

    [GeneratedRegex(@"'fortran_order'\s*:\s*True")]
    private static partial Regex ColumnMajor();
}
