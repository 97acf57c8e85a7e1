using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;
using KoopmanDsl.Logs.Files;

namespace KoopmanDsl.Logs.Tables;

/// <summary>The rows of one sheet of a workbook.</summary>
internal sealed class SheetReader : RowReader
{
    private readonly LogFile _file;
    private readonly Stream _stream;
    private readonly int _sheet;
    private IExcelDataReader? _workbook;

    // The library asks for Windows-1252 by number.
    static SheetReader() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    private SheetReader(LogFile file, int sheet) => (_file, _sheet, _stream) = (file, sheet, file.OpenSeekable());

    public override ReadOnlySpan<char> this[int column] => column >= Count ? [] : _workbook!.GetValue(column) switch
    {
        DateTime time => time.ToString("O", CultureInfo.InvariantCulture),
        TimeSpan span => span.TotalSeconds.ToString(CultureInfo.InvariantCulture),
        var value => Convert.ToString(value, CultureInfo.InvariantCulture).AsSpan().Trim(),
    };

    /// <summary>The names of the parts of a zip archive, which a workbook is.</summary>
    public static string[] Parts(LogFile file) => Guarded<string[]>(file, () =>
    {
        using var archive = new ZipArchive(file.OpenSeekable());
        long unpacked = 0;
        foreach (ZipArchiveEntry part in archive.Entries)
        {
            Unpacking.RequireWithinLimit(file, part.CompressedLength, part.Length);
            Unpacking.RequireWithinLimit(file, new FileInfo(file.FullPath).Length, unpacked += part.Length);
            if (part.Length > LogLimits.WorkbookTables && part.FullName.StartsWith("xl/", StringComparison.Ordinal)
                && !part.FullName.Contains("worksheets/", StringComparison.Ordinal))
            {
                throw new KoopmanException(
                    Fault.TooLarge,
                    Invariant($"{file.Name} holds more text than the limit of {LogLimits.WorkbookTables >> 20} MB. Save it as CSV."));
            }
        }

        archive.Entries.ToList().ForEach(part => Unpacking.CheckPart(file, part));
        return [.. archive.Entries.Select(part => part.FullName)];
    });

    public static IEnumerable<TableFormat> Sheets(LogFile file) => Guarded(file, () =>
    {
        using Stream stream = file.OpenSeekable();
        using IExcelDataReader workbook = ExcelReaderFactory.CreateReader(stream);
        List<TableFormat> sheets = [];
        do
        {
            int index = sheets.Count;
            sheets.Add(new(() => new SheetReader(file, index), Sheet: workbook.Name) { IsHidden = workbook.VisibleState != "visible" });
        }
        while (workbook.NextResult());
        return sheets;
    });

    public override bool MoveNext() => Guarded(_file, () =>
    {
        if (_workbook is null)
        {
            _workbook = ExcelReaderFactory.CreateReader(_stream);
            for (int skipped = 0; skipped < _sheet; skipped++)
            {
                _workbook.NextResult();
            }
        }

        bool hasRow = _workbook.Read();
        (Line, Count) = (Line + 1, _workbook.FieldCount);
        return Count <= LogLimits.Columns && Line <= 2 << 20 ? hasRow : throw new InvalidDataException("A cell lies outside the sheet.");
    });

    public override void Dispose()
    {
        _workbook?.Dispose();
        _stream.Dispose();
    }

    // A damaged workbook makes the library throw exceptions of every kind.
    private static T Guarded<T>(LogFile file, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception cause) when (cause is not KoopmanException)
        {
            throw new KoopmanException(
                Fault.UnreadableLog, $"{file.Name} cannot be read as a workbook ({cause.Message}). Save it again as .xlsx or CSV.", cause);
        }
    }
}
