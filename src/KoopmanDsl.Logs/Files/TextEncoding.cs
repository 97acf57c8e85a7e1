using System.Text;

namespace KoopmanDsl.Logs.Files;

/// <summary>Tells UTF-8, UTF-16 and Windows-1252 apart by the start of a file.</summary>
internal static class TextEncoding
{
    public static Encoding Detect(LogFile file, ReadOnlySpan<byte> start)
    {
        // The stream reader follows a byte-order mark by itself.
        if (start is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [0xEF, 0xBB, 0xBF, ..] or [0, 0, 0xFE, 0xFF, ..])
        {
            return Encoding.UTF8;
        }

        // In UTF-16, every other byte of digits and separators is zero.
        ReadOnlySpan<byte> sample = start[..Math.Min(start.Length, 4096)].TrimEnd((byte)0);
        (int even, int odd, int controls) = (0, 0, 0);
        for (int i = 0; i < sample.Length; i++)
        {
            (i % 2 == 0 ? ref even : ref odd) += sample[i] == 0 ? 1 : 0;
            controls += sample[i] is < 9 or (> 13 and < 26) ? 1 : 0;
        }

        if (4 * Math.Abs(even - odd) > sample.Length)
        {
            return odd > even ? Encoding.Unicode : Encoding.BigEndianUnicode;
        }

        if (50 * (even + odd) > sample.Length || 20 * controls > sample.Length)
        {
            throw new KoopmanException(
                Fault.UnreadableLog, $"{file.Name} is a binary file, neither text nor a workbook. Unpack it, or export it as CSV.");
        }

        // Windows-1252 is hardly ever valid UTF-8, but a UTF-8 file can hold a damaged byte.
        string decoded = Ascii.IsValid(start) ? "" : Encoding.UTF8.GetString(start);
        int invalid = decoded.AsSpan().Count('\uFFFD'), valid = decoded.Count(c => !char.IsAscii(c)) - invalid;
        return invalid > valid ? CodePagesEncodingProvider.Instance.GetEncoding(1252)! : Encoding.UTF8;
    }
}
