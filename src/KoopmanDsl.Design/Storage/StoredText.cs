using System.Text;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Design.Storage;

/// <summary>Reads a stored file from disk, and refuses one that is larger than any real one before parsing it.</summary>
internal static class StoredText
{
    /// <summary>The largest predictor has 10 million numbers.</summary>
    private const int ValueLimit = 12_000_000;

    public static StoredFileReading Read(string path) => Read(path, out _);

    /// <param name="path">The file.</param>
    /// <param name="text">Its text, or the empty string where it is too large.</param>
    public static StoredFileReading Read(string path, out string text)
    {
        // Another process may replace the file meanwhile.
        using var reader = new StreamReader(new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete));
        var whole = new StringBuilder();
        char[] buffer = new char[1 << 16];
        bool isTooLarge = reader.BaseStream is { CanSeek: true, Length: > StoredFileReading.LengthLimit };
        for (int values = 0; !isTooLarge && reader.Read(buffer) is > 0 and var count;)
        {
            ReadOnlySpan<char> block = buffer.AsSpan(0, count);
            values += block.CountAny(',', '[', '{');
            isTooLarge = whole.Append(block).Length > StoredFileReading.LengthLimit || values > ValueLimit;
        }

        text = isTooLarge ? "" : whole.ToString();
        return isTooLarge
            ? new(null, $"it is past the limit of {StoredFileReading.LengthLimit} bytes or {ValueLimit} values")
            : StoredFileReading.Of(text);
    }
}
