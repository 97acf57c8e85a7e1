using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using KoopmanDsl.Logs.Files;

namespace KoopmanDsl.Logs.Arrays;

/// <summary>The columns of NumPy's files: one array in .npy, and named ones in .npz.</summary>
internal static partial class NpyFile
{
    public static bool Starts(ReadOnlySpan<byte> start) => start is [0x93, ..] && start[1..].StartsWith("NUMPY"u8);

    public static IEnumerable<ArrayColumn> Columns(string name, Func<ByteCursor> open)
    {
        using ByteCursor bytes = open();
        byte[] start = bytes.Bytes(8);
        long length = Starts(start) ? (long)bytes.Number(new('u', start[6] == 1 ? 2 : 4, IsBigEndian: false)) : -1;
        string header = Encoding.UTF8.GetString(bytes.Bytes(length));
        long[] shape = Shape().Match(header) is { Success: true } sides
            ? [.. sides.Groups[1].Captures.Select(side => long.Parse(side.ValueSpan, CultureInfo.InvariantCulture))]
            : throw new InvalidDataException("The header gives no shape.");

        // A plain array is a record of one nameless field.
        (string Name, NumberType Type)[] fields = [.. Field().Matches(header).Select(field => (field.Groups["name"].Value, TypeOf(field)))];
        if (fields.Length == 0 || fields.Any(field => field.Type.Kind == 'O') || Nested().IsMatch(header))
        {
            return [];
        }

        (long offset, long stride) = (bytes.Position, fields.Sum(field => (long)field.Type.Size));
        List<ArrayColumn> columns = [];
        foreach ((string field, NumberType type) in fields)
        {
            ArrayColumn first = new(field.Length == 0 ? name : field, 0, type, open, offset, stride);
            columns.AddRange(type.IsReadable ? first.OfArray(shape, ColumnMajor().IsMatch(header)) : []);
            offset += columns.Count <= LogLimits.Columns ? type.Size : throw new InvalidDataException("It has too many columns.");
        }

        return columns;
    }

    public static IEnumerable<ArrayColumn> Archived(LogFile file, IEnumerable<string> entries) =>
        entries.SelectMany(entry => Columns(Path.GetFileNameWithoutExtension(entry), () => OpenEntry(file, entry)));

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

    [GeneratedRegex(@"'shape'\s*:\s*\((?:\s*([0-9]{1,10})L?(?:,|(?=\))))*\s*\)")]
    private static partial Regex Shape();

    [GeneratedRegex(@"('descr'\s*:|\('(?<name>[^']*)',)\s*'(?<order>[<>|=])(?<kind>[A-Za-z])(?<size>[0-9]{0,6})(\[\w+\])?'")]
    private static partial Regex Field();

    [GeneratedRegex(@"',\s*[(\[]|\(\('")]
    private static partial Regex Nested();

    [GeneratedRegex(@"'fortran_order'\s*:\s*True")]
    private static partial Regex ColumnMajor();
}
