using System.Text;
using KoopmanDsl.Logs.Arrays;
using KoopmanDsl.Logs.Files;
using KoopmanDsl.Logs.Texts;

namespace KoopmanDsl.Logs.Tables;

/// <summary>One way to see a file as a table: a sheet, or text with a separator.</summary>
/// <param name="Open">Starts reading from the top.</param>
/// <param name="Separator">The separator of text. A space stands for any run of spaces and tabs.</param>
/// <param name="Sheet">The name of a sheet.</param>
internal sealed record TableFormat(Func<RowReader> Open, char? Separator = null, string? Sheet = null)
{
    /// <summary>Whether it is a sheet that the spreadsheet does not show.</summary>
    public bool IsHidden { get; init; }

    /// <summary>Whether it is a table of tags that is made from the file, so that its columns are not the user's.</summary>
    public bool HasOnlyTags { get; init; }

    /// <summary>The seconds between samples, if a part of the file that is no row says so.</summary>
    public double? StatedStep { get; init; }

    /// <summary>Whether a comma is a decimal mark where the numbers leave that open.</summary>
    public bool HasDecimalComma { get; init; } = Separator == ';';

    /// <summary>The ways to see a file: as text or sheets, or else as arrays.</summary>
    public static (IReadOnlyList<TableFormat> Formats, ArrayTable? Arrays) Candidates(LogFile file)
    {
        byte[] start = new byte[1 << 16];
        using (Stream stream = file.Open())
        {
            Array.Resize(ref start, stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false));
        }

        BinaryKinds.RequireNone(file, start);
        return start is [0x50, 0x4B, 3, 4, ..] ? OfArchive(file)
            : start is [0xD0, 0xCF, 0x11, 0xE0, ..] ? ([.. SheetReader.Sheets(file)], null)
            : ToolFormats.IsParquet(start) ? ([ToolFormats.For(file, "a Parquet").Parquet(file)], null)
            : ToolFormats.IsHdf5(start) ? ([], OfHdf5(file, isMatlab: start.AsSpan().StartsWith("MATLAB 7.3"u8)))
            : NpyFile.Starts(start) ? ([], new(file, "NumPy", () => NpyFile.Columns("", () => new(file.Open()))))
            : MatFile.Starts(start) ? ([], new(file, "MATLAB", () => MatFile.Columns(file)))
            : Mat4File.Starts(start) ? ([], new(file, "MATLAB", () => Mat4File.Columns(file)))
            : (OfText(file, start), null);
    }

    private static ArrayTable OfHdf5(LogFile file, bool isMatlab) =>
        new(file, isMatlab ? "MATLAB" : "HDF5", () => ToolFormats.For(file, isMatlab ? "a MATLAB 7.3" : "an HDF5").Hdf5(file, isMatlab));

    private static (IReadOnlyList<TableFormat> Formats, ArrayTable? Arrays) OfArchive(LogFile file)
    {
        string[] parts = SheetReader.Parts(file), arrays = [.. parts.Where(part => part.EndsWith(".npy", StringComparison.Ordinal))];
        return parts.Any(part => part.Contains("workbook", StringComparison.OrdinalIgnoreCase)) ? ([.. SheetReader.Sheets(file)], null)
            : arrays.Length > 0 ? ([], new(file, "NumPy", () => NpyFile.Archived(file, arrays)))
            : parts.Contains("content.xml") ? throw BinaryKinds.Refusal(file, "an OpenDocument file", "Save it as .xlsx or CSV.")
            : throw new KoopmanException(
                Fault.UnreadableLog,
                $"{file.Name} is a zip archive that does not hold just one table. Unpack it, and name the logs with a pattern.");
    }

    private static TableFormat[] OfText(LogFile file, byte[] start)
    {
        Encoding encoding = TextEncoding.Detect(file, start);
        using var reader = new StreamReader(new MemoryStream(start), encoding);
        string top = reader.ReadToEnd();
        IEnumerable<TextLine> lines = TextLines.Of(file, encoding);
        TableFormat? only = LabViewReader.Format(top, separator => new DelimitedReader(file, encoding, separator))
            ?? OctaveText.Format(top, lines) ?? JsonRows.Format(top, file, reader.CurrentEncoding);
        if (only is not null)
        {
            return [only];
        }

        TableFormat[] delimited =
            [.. ",;\t| ".Select(separator => new TableFormat(() => new DelimitedReader(file, encoding, separator), separator))];
        TableFormat? pairs = PairReader.NamesIn(top) is [_, ..] names ? new(() => new PairReader(file, encoding, names)) : null;
        return [.. delimited, .. new[] { pairs, TaggedTexts.Format(top, lines, delimited) }.OfType<TableFormat>()];
    }
}
