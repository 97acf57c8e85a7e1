namespace KoopmanDsl.Design;

/// <summary>One way to see a file as a table: a sheet, or text with a separator.</summary>
/// <param name="Open">Starts reading from the top.</param>
/// <param name="Separator">The separator of text. A space stands for any run of spaces and tabs.</param>
/// <param name="Sheet">The name of a sheet.</param>
internal sealed record TableFormat(Func<RowReader> Open, char? Separator = null, string? Sheet = null)
{
    public static IEnumerable<TableFormat> Candidates(LogFile file)
    {
        byte[] start = new byte[1 << 16];
        using (FileStream stream = file.Open())
        {
            Array.Resize(ref start, stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false));
        }

        if (start is [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..])
        {
            return SheetReader.Sheets(file, isZipped: start[0] == 0x50);
        }

        System.Text.Encoding encoding = TextEncoding.Detect(file, start);
        return ",;\t| ".Select(separator => new TableFormat(() => new DelimitedReader(file, encoding, separator), separator));
    }
}
