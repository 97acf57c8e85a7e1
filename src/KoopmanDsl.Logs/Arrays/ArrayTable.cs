using System.Globalization;
using KoopmanDsl.Logs.Files;
using KoopmanDsl.Logs.Tables;
using KoopmanDsl.Logs.Time;

namespace KoopmanDsl.Logs.Arrays;

/// <summary>The columns of a MATLAB, NumPy or HDF5 file, seen as a table. A row's line is its number, counted from 1.</summary>
internal sealed class ArrayTable
{
    private readonly LogFile _file;
    private readonly string _kind;
    private readonly ArrayColumn[] _columns;

    public ArrayTable(LogFile file, string kind, Func<IEnumerable<ArrayColumn>> columns)
    {
        (_file, _kind) = (file, kind);
        _columns = Guarded(() => columns().Take(LogLimits.Columns + 1).ToArray());
        if (_columns.Length is 0 or > LogLimits.Columns)
        {
            throw _columns.Length > 0
                ? file.TooManyColumns()
                : new KoopmanException(
                    Fault.UnreadableLog,
                    $"{file.Name} is {(kind == "HDF5" ? "an" : "a")} {kind} file with no real vector or matrix. "
                    + "Tables, time series and other objects are not read: save their columns as plain arrays.");
        }
    }

    /// <summary>Finds the wanted columns, or says why not.</summary>
    public Table? Locate(ColumnRequest request, out KoopmanException? refusal)
    {
        Header? header = _columns[0].Title.Length == 0 ? null : new([.. _columns.Select(column => column.Title)]);
        int[][] found = [.. request.Names.Select(name => Find(name, header))];
        refusal = ColumnChoice.Refusal(_file.Name, request.Names, found, header, _columns.Length);
        if (refusal is not null)
        {
            return null;
        }

        int[] columns = [.. found.Select(matches => matches[0])];
        long rows = _columns[columns[0]].Rows;
        if (Array.FindIndex(columns, column => _columns[column].Rows != rows) is >= 0 and var other)
        {
            throw new KoopmanException(
                Fault.UnreadableLog,
                Invariant($"{_file.Name}: {LogFile.Quote(request.Names[0])} has {rows} rows, ")
                + Invariant($"but {LogFile.Quote(request.Names[other])} has {_columns[columns[other]].Rows}. ")
                + "Save each rate as a file of its own, with its time, and they are joined.");
        }

        // Every column that is read costs a stream, so the others show as zeros.
        IEnumerable<int> clocks =
            Enumerable.Range(0, _columns.Length).Where(c => _columns[c].Rows == rows && TimeTitle.IsTime(_columns[c].Title));
        HashSet<int> shown = [.. columns, .. clocks.Take(4)];
        var format = new TableFormat(() => new Reader(this, shown, rows));
        TableLayout layout = new(request, columns, header, FirstLine: 1, (0, _columns.Length), NumberFormat.Lenient);
        return new(_file, format, layout, HeadRow.Read(format)) { StatedUnits = [.. _columns.Select(column => column.Seconds)] };
    }

    private static int[] Find(string name, Header? header) => header?.Find(name) is [_, ..] titled ? titled
        : ColumnRequest.Position(name) is { } number ? [number - 1]
        : name is ['/', .. var path] ? header?.Find(path) ?? []
        : header?.FindMembers(name) ?? [];

    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception cause) when (cause is IOException or InvalidDataException)
        {
            string why = cause is EndOfStreamException ? "It is cut off." : cause.Message;
            throw new KoopmanException(Fault.UnreadableLog, $"{_file.Name} is a damaged {_kind} file. {why} Save or copy it again.", cause);
        }
    }

    private sealed class Reader(ArrayTable table, HashSet<int> shown, long rows) : RowReader
    {
        private readonly Dictionary<int, (IEnumerator<double> Values, char[] Text)> _cells =
            shown.ToDictionary(column => column, column => (table._columns[column].Values().GetEnumerator(), new char[32]));

        public override ReadOnlySpan<char> this[int column] => _cells.TryGetValue(column, out var cell)
            && cell.Values.Current.TryFormat(cell.Text, out int length, provider: CultureInfo.InvariantCulture)
            ? cell.Text.AsSpan(0, length)
            : column < Count ? "0" : [];

        public override bool MoveNext()
        {
            Count = Count > 0 ? Count : shown.Max() + 1;
            return Line++ < rows && table.Guarded(() => _cells.Values.All(cell => cell.Values.MoveNext()));
        }

        public override void Dispose() => _cells.Values.ToList().ForEach(cell => cell.Values.Dispose());
    }
}
