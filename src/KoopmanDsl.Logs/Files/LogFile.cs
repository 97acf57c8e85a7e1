using System.IO.Compression;

namespace KoopmanDsl.Logs.Files;

/// <summary>A file, and how messages name it.</summary>
internal sealed class LogFile(string path, string? baseFolder)
{
    private const int LongestQuote = 40, MostListed = 30;

    private long _checkedLength = -1;

    public string FullPath => path;

    public string Name { get; } =
        Path.GetRelativePath(string.IsNullOrEmpty(baseFolder) ? "." : baseFolder, path) is var relative and not ['.', '.', ..]
            ? relative
            : path;

    public string At(long line) => Invariant($"{Name}, line {line}");

    public KoopmanException LineTooLong(long line) => new(
        Fault.TooLarge,
        Invariant($"{At(line)}: the line is longer than the limit of {LogLimits.LineLength} characters. Write one sample to a line."));

    public KoopmanException TooManyColumns() =>
        new(Fault.TooLarge, Invariant($"{Name} has more columns than the limit of {LogLimits.Columns}. Save fewer."));

    /// <summary>Whether the user's name for a file, with any of its folders, means this one.</summary>
    public bool IsCalled(string name) =>
        $"/{path.Replace('\\', '/')}".EndsWith($"/{name.Trim().Replace('\\', '/')}", StringComparison.OrdinalIgnoreCase);

    /// <summary>A cell's text, cut short and without control characters, for a message.</summary>
    public static string Quote(ReadOnlySpan<char> text) =>
        text.Length > LongestQuote
            ? Quote($"{text[..(LongestQuote - 3)]}...")
            : $"'{string.Concat(text.ToArray().Select(c => char.IsControl(c) ? '?' : c))}'";

    /// <summary>The sentence that offers the names which a file has.</summary>
    public static string Choices(IReadOnlyCollection<string> names) =>
        $"Choose among {string.Join(", ", names.Take(MostListed).Select(name => Quote(name)))}"
        + (names.Count > MostListed ? " and the rest." : ".");

    /// <summary>The content, unpacked if the file is compressed with gzip or is a zipped table. Only otherwise can it seek.</summary>
    public Stream Open()
    {
        FileStream stream = OpenPacked();
        try
        {
            Span<byte> start = stackalloc byte[4];
            stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
            if (start is [0x50, 0x4B, 3, 4] && ZippedTable.Open(this, stream, isChecked: _checkedLength == stream.Length) is { } table)
            {
                _checkedLength = stream.Length;
                return table;
            }

            bool isPacked = start is [0x1F, 0x8B, ..];
            if (isPacked && _checkedLength != stream.Length)
            {
                stream.Position = 0;
                Unpacking.CheckGzip(this, stream);
                _checkedLength = stream.Length;
            }

            stream.Position = 0;
            return isPacked ? new GZipStream(stream, CompressionMode.Decompress) : stream;
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    /// <summary>The content, for a format that must seek.</summary>
    public Stream OpenSeekable()
    {
        Stream stream = Open();
        if (!stream.CanSeek)
        {
            stream.Dispose();
            throw new KoopmanException(Fault.UnreadableLog, $"{Name} is a binary file inside a gzip or zip file. Unpack it.");
        }

        return stream;
    }

    private FileStream OpenPacked()
    {
        FileStream stream;
        try
        {
            // A logger or a spreadsheet may still have it open.
            stream = new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            throw new KoopmanException(Fault.UnreadableLog, $"{Name} cannot be opened: {cause.Message}", cause);
        }

        if (!stream.CanSeek)
        {
            stream.Dispose();
            throw new KoopmanException(Fault.UnreadableLog, $"{Name} is a pipe, and a log is read more than once. Save it to a file.");
        }

        return stream;
    }
}
