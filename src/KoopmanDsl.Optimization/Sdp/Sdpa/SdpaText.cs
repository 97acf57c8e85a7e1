using System.Text;

namespace KoopmanDsl.Optimization.Sdp.Sdpa;

/// <summary>Loads the text of an SDPA file. Only comments may hold more than ASCII, so a legacy code page does no harm.</summary>
internal static class SdpaText
{
    public const int MaxBytes = 500_000_000;

    public static string Load(Stream stream, string file)
    {
        if (stream.CanSeek && stream.Length > MaxBytes)
        {
            throw TooLong(file);
        }

        // A pipe does not tell its length.
        using var bytes = new MemoryStream();
        byte[] chunk = new byte[1 << 16];
        for (int count; (count = stream.Read(chunk)) > 0; bytes.Write(chunk, 0, count))
        {
            if (bytes.Length + count > MaxBytes)
            {
                throw TooLong(file);
            }
        }

        Encoding unmarked = bytes.GetBuffer().AsSpan(0, (int)bytes.Length) switch
        {
            [0x1F, 0x8B, ..] or [(byte)'P', (byte)'K', 3, 4, ..] =>
                throw new SdpFormatException(file, 1, "the file is compressed. Unpack it."),
            [not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => Encoding.UTF8,
        };
        bytes.Position = 0;
        using var reader = new StreamReader(bytes, unmarked, detectEncodingFromByteOrderMarks: true);
        return reader.ReadToEnd();
    }

    private static SdpFormatException TooLong(string file) =>
        new(file, 1, $"the file is longer than the limit of {MaxBytes / 1_000_000} MB.");
}
