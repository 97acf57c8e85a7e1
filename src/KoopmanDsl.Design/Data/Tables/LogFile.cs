using static System.FormattableString;

namespace KoopmanDsl.Design;

/// <summary>A file, and how messages name it.</summary>
internal sealed class LogFile(string path, string? baseFolder)
{
    private const int LongestQuote = 40;

    public string Name { get; } =
        Path.GetRelativePath(string.IsNullOrEmpty(baseFolder) ? "." : baseFolder, path) is var relative and not ['.', '.', ..]
            ? relative
            : path;

    public string At(long line) => Invariant($"{Name}, line {line}");

    /// <summary>A cell's text, cut short and without control characters, for a message.</summary>
    public static string Quote(ReadOnlySpan<char> text) =>
        text.Length > LongestQuote
            ? Quote($"{text[..(LongestQuote - 3)]}...")
            : $"'{string.Concat(text.ToArray().Select(c => char.IsControl(c) ? '?' : c))}'";

    public FileStream Open()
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
