using static System.FormattableString;

namespace KoopmanDsl.Design;

/// <summary>The top of a file, seen in one format: title lines, perhaps a header and units, then the first samples.</summary>
internal sealed class TableHead
{
    private const int MostUnitRows = 3, MostListedTitles = 30;

    private readonly LogFile _file;
    private readonly List<HeadRow> _rows;
    private readonly bool _isSpaced;
    private readonly int _usualWidth;

    // The first row that looks like most rows with numbers, or the end.
    private readonly int _firstNumeric;

    public TableHead(LogFile file, TableFormat format)
    {
        (_file, Format, _rows, _isSpaced) = (file, format, HeadRow.Read(format), format.Separator == ' ');
        HeadRow[] numeric = [.. _rows.Where(HasNumbers)];
        _usualWidth = numeric.Length == 0 ? 0 : numeric.CountBy(row => row.Count).MaxBy(width => (width.Value, width.Key)).Key;
        int[] numberColumns =
            [.. Enumerable.Range(0, _usualWidth).Where(c => 2 * numeric.Count(row => row.Kind(c) == CellKind.Number) > numeric.Length)];
        _firstNumeric = _rows.TakeWhile(
            row => !HasNumbers(row) || row.Count < _usualWidth || numberColumns.Any(c => row.Kind(c) == CellKind.Text)).Count();
        NumberCount = numeric.SelectMany(row => row.Kinds).Sum(kind => kind switch { CellKind.Number => 1, CellKind.Text => -0.5, _ => 0 });
    }

    public TableFormat Format { get; }

    /// <summary>The numbers, less half the cells of text beside them. It is greatest under the right separator.</summary>
    public double NumberCount { get; }

    public IEnumerable<HeadRow> RowsFrom(long line) => _rows.Where(row => row.Line >= line);

    /// <summary>Finds the wanted columns, or says why not.</summary>
    public TableLayout? Locate(ColumnRequest request, out KoopmanException? refusal)
    {
        string[] names = [.. request.Names.Where(name => ColumnRequest.Number(name) is null)];
        Header? header = names.Length > 0 ? NamedHeader(names) : HeaderAboveNumbers();
        bool byTitle = names.Length > 0 || (header is not null && request.Names.All(name => header.Titles.Contains(name)));
        int[][] found = [.. request.Names.Select(name => Find(name, byTitle ? header : null))];
        int most = names.Length > 0 && header is not null ? header.Titles.Count
            : Math.Max(Math.Max(_usualWidth, header?.Titles.Count ?? 0), _rows.ElementAtOrDefault(_firstNumeric)?.Count ?? 0);
        refusal = request.Names.Select((name, i) => Refusal(name, found[i], header, most)).FirstOrDefault(fault => fault is not null);
        if (refusal is not null)
        {
            return null;
        }

        int[] columns = [.. found.Select(matches => matches[0])];
        int below = names.Length > 0 ? _rows.IndexOf(header!.Row) + 1 : header is null ? _firstNumeric : _rows.IndexOf(header.Row) + 1;
        HeadRow[] units = [.. _rows.Skip(below).Take(MostUnitRows).TakeWhile(row => IsUnits(row, columns[..request.Signals]))];
        HeadRow[] body = [.. _rows.Skip(below + units.Length)];
        if (_isSpaced && names.Length > 0 && body.Length > 0 && body.All(row => row.Count != most))
        {
            refusal = new(
                Fault.UnreadableLog,
                Invariant($"{_file.At(header!.Row.Line)}: the header has {most} names, but the rows have {_usualWidth} cells. ")
                + "Quote names and cells that hold spaces, or give the columns by number.");
            return null;
        }

        IEnumerable<string> numbers = body.SelectMany(row => row.Cells.Where((_, column) => row.Kinds[column] == CellKind.Number));
        long firstLine = body.Length > 0 ? body[0].Line : _rows[^1].Line + 1;
        var numberFormat = NumberFormat.Of(numbers, commaIsCustomary: Format.Separator == ';');
        return new(request, columns, header, firstLine, (_isSpaced ? _usualWidth : 0, most), numberFormat)
        {
            Units = units.FirstOrDefault(row => !TableLayout.IsComment(row)),
        };
    }

    private static bool HasNumbers(HeadRow row) => row.Kinds.Contains(CellKind.Number) && !TableLayout.IsComment(row);

    // A dash is a missing value among samples, but among units it means none.
    private static bool IsUnits(HeadRow row, int[] signals) => !HasNumbers(row)
        ? row.Kinds.Contains(CellKind.Text) || row.Cells.Contains("-")
        : signals.All(column => row.Kind(column) == CellKind.Text)
            && row.Cells.Where((_, column) => row.Kinds[column] == CellKind.Number).All(cell => cell == "1");

    private static int[] Find(string name, Header? header) =>
        header?.Find(name) is [_, ..] titled ? titled : ColumnRequest.Number(name) is { } number ? [number - 1] : [];

    // The row with most of the names. Of several above the samples the last, since a title may mention the signals too.
    private Header? NamedHeader(string[] names)
    {
        int Score(Header header) => names.Count(name => header.Find(name).Length > 0);
        Header? best = _rows.Take(_firstNumeric).Select(row => new Header(row, _isSpaced)).Reverse().MaxBy(Score);
        return best is not null && Score(best) == names.Length ? best
            : _rows.Skip(_firstNumeric).Where(row => row.Kinds.Contains(CellKind.Text)).Select(row => new Header(row, _isSpaced))
                .FirstOrDefault(header => Score(header) == names.Length)
                ?? (best is not null && Score(best) > 0 ? best : HeaderAboveNumbers());
    }

    // The top one of the rows just above the samples that are as wide as they are.
    private Header? HeaderAboveNumbers() => _rows.Take(_firstNumeric).Reverse()
        .SkipWhile(row => !row.Kinds.Contains(CellKind.Text)).Select(row => new Header(row, _isSpaced)).Take(2)
        .TakeWhile((header, i) => header.Titles.Count >= _usualWidth && (i == 0 || !HasNumbers(header.Row))).LastOrDefault();

    private KoopmanException? Refusal(string name, int[] found, Header? header, int width)
    {
        string place = header is null ? _file.Name : _file.At(header.Row.Line), wanted = LogFile.Quote(name);
        return found switch
        {
            _ when _rows.Count == 0 => new(Fault.UnreadableLog, $"{_file.Name} is empty. Record the log again, or leave it out."),
            [var column] when column >= 0 && column < width => null,
            [var first, var second, ..] => new(
                Fault.UnreadableLog,
                Invariant($"{place}: columns {first + 1} and {second + 1} both answer to {wanted}. Rename one, or give the number.")),
            _ when _usualWidth == 0 && (header is null || found.Length > 0) => new(
                Fault.UnreadableLog,
                Invariant($"{place}: no row of numbers is among the first {LogLimits.HeadRows}. ")
                + "Separate columns by commas, semicolons, tabs or spaces."),
            [_] => new(Fault.MissingColumn, Invariant($"{place}: there is no column {name}. The columns are numbered from 1 to {width}.")),
            _ when header is null => new(
                Fault.MissingColumn,
                Invariant($"{place} has no header, and so no column {wanted}. Give its number, from 1 to {_usualWidth}.")),
            _ => new(
                Fault.MissingColumn,
                $"{place}: there is no column {wanted}. Choose among "
                + string.Join(", ", header.Titles.Take(MostListedTitles).Select(title => LogFile.Quote(title)))
                + (header.Titles.Count > MostListedTitles ? " and the rest." : ".")),
        };
    }
}
