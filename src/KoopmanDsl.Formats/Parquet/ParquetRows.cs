using KoopmanDsl.Logs.Files;
using KoopmanDsl.Logs.Tables;
using Parquet;
using Parquet.Schema;

namespace KoopmanDsl.Formats.Parquet;

/// <summary>The rows of a Parquet file, whose header is line 0. It holds the columns of one row group that have been asked for.</summary>
internal sealed class ParquetRows : RowReader
{
    private const string Kind = "Parquet";

    private readonly LogFile _file;
    private readonly Stream _stream;
    private readonly ParquetReader _reader;
    private readonly ParquetColumn[] _columns;
    private readonly string[]?[] _top;
    private readonly Func<int, string>?[] _cells;
    private int _group = -1, _row, _rows;

    /// <param name="file">The file.</param>
    /// <param name="stream">Its content.</param>
    /// <param name="tops">The first cells of each column. The layout is worked out from all of them, again and again.</param>
    private ParquetRows(LogFile file, Stream stream, ref string[]?[]? tops)
    {
        (_file, _stream, Line) = (file, stream, -1);
        _reader = ParquetReader.CreateAsync(stream).GetAwaiter().GetResult();
        Dictionary<string, decimal> durations = ArrowSchema.Durations(_reader.CustomMetadata);
        IEnumerable<DataField> flat = _reader.Schema.DataFields.Where(field => field.MaxRepetitionLevel == 0);
        _columns = [.. flat.Select(field => new ParquetColumn(field, durations))];
        Count = _columns.Length;
        (_top, _cells) = (tops ??= new string[]?[Count], new Func<int, string>?[Count]);
    }

    public override ReadOnlySpan<char> this[int column] => column >= Count ? []
        : Line == 0 ? _columns[column].Title
        : _group == 0 && _row < LogLimits.HeadRows * 2 ? (_top[column] ??= Top(column))[_row]
        : (_cells[column] ??= Decode(column))(_row);

    public static TableFormat Format(LogFile file)
    {
        string[]?[]? tops = null;
        ParquetRows Open()
        {
            Stream stream = file.OpenSeekable();
            try
            {
                return LibraryFormats.Guarded(file, Kind, () => new ParquetRows(file, stream, ref tops).WithinLimits());
            }
            catch
            {
                stream.Dispose();
                throw;
            }
        }

        return new(Open);
    }

    public override bool MoveNext()
    {
        if (++Line == 0)
        {
            return true;
        }

        for (_row++; _row >= _rows && _group + 1 < _reader.RowGroupCount; _row = 0)
        {
            _rows = (int)_reader.Metadata!.RowGroups[++_group].NumRows;
            Array.Clear(_cells);
        }

        return _row < _rows;
    }

    public override void Dispose()
    {
        _reader.DisposeAsync().AsTask().GetAwaiter().GetResult();
        _stream.Dispose();
    }

    private ParquetRows WithinLimits()
    {
        if (Count is 0 or > LogLimits.Columns)
        {
            throw Count > 0 ? _file.TooManyColumns() : new InvalidDataException("It has no column with one value to a row");
        }

        // A run of one value is stored in a few bytes, so the cells count as well as the bytes that the file declares.
        double unpacked = 0;
        foreach (global::Parquet.Meta.RowGroup group in _reader.Metadata!.RowGroups)
        {
            double declared = group.Columns.Sum(column => Math.Max(column.MetaData?.TotalUncompressedSize ?? 0, 0.0));
            double rows = group.NumRows >= 0 ? group.NumRows : throw new InvalidDataException("A row group has a negative size");
            unpacked += Math.Max(declared, rows * Math.Max(sizeof(double), Count));
            Unpacking.RequireWithinLimit(_file, _stream.Length, (long)unpacked);
            Unpacking.RequireRoom(_file, "a row group", rows * sizeof(double));
        }

        return this;
    }

    private string[] Top(int column) => [.. Enumerable.Range(0, Math.Min(_rows, LogLimits.HeadRows * 2)).Select(Decode(column))];

    private Func<int, string> Decode(int column) => LibraryFormats.Guarded(_file, Kind, () =>
    {
        using ParquetRowGroupReader group = _reader.OpenRowGroupReader(_group);
        if (_columns[column].In(group) is { } chunk)
        {
            Unpacking.RequireRoom(_file, "a row group", chunk.TotalUncompressedSize);
            PageChecksums.Require(_stream, chunk);
        }

        return _columns[column].Read(group);
    });
}
