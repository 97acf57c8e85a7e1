using KoopmanDsl.Logs.Files;
using KoopmanDsl.Logs.Time;
using static KoopmanDsl.Logs.Tables.ReadingThresholds;

namespace KoopmanDsl.Logs.Tables;

/// <summary>The top of a file, seen in one format: title lines, perhaps a header and units, then the first samples.</summary>
internal sealed class TableHead
{
    private readonly LogFile _file;
    private readonly List<HeadRow> _rows;
    private readonly bool _isSpaced;
    private readonly bool? _hasDefaultTitles;

    // The first row that looks like most rows with numbers, or the end.
    private readonly int _firstNumeric;

    public TableHead(LogFile file, TableFormat format, long firstLine = 0)
    {
        (_file, Format, _rows, _isSpaced) = (file, format, HeadRow.Read(format, firstLine), format.Separator == ' ');
        HeadRow[] numeric = [.. _rows.Where(row => row.HasNumbers)];
        Width = numeric.Length == 0 ? 0 : numeric.CountBy(row => row.Count).MaxBy(width => (width.Value, width.Key)).Key;
        int[] numberColumns =
            [.. Enumerable.Range(0, Width).Where(c => 2 * numeric.Count(row => row.Kind(c) == CellKind.Number) > numeric.Length)];
        _firstNumeric = _rows.TakeWhile(
            row => !row.HasNumbers || row.Count < Width || numberColumns.Any(c => row.Kind(c) == CellKind.Text)).Count();
        _hasDefaultTitles = _rows.Take(_firstNumeric).Any(row => row.Count >= Width) ? false
            : HeaderRows.IsDefaultTitles(_rows[_firstNumeric..]);
        _firstNumeric += _hasDefaultTitles == true ? 1 : 0;
        NumberCount = numeric.SelectMany(row => row.Kinds).Sum(k => k == CellKind.Number ? 1 : k == CellKind.Text ? -TextPenalty : 0);
    }

    public TableFormat Format { get; }

    /// <summary>The cells of a usual row with numbers.</summary>
    public int Width { get; }

    /// <summary>The numbers, less half the cells of text beside them. It is greatest under the right separator.</summary>
    public double NumberCount { get; }

    /// <summary>Whether the file goes on below these rows.</summary>
    public bool IsFull => _rows.Count == LogLimits.HeadRows;

    public IEnumerable<HeadRow> Samples => _rows.Skip(_firstNumeric).Where(row => row.HasNumbers);

    /// <summary>The last row of words before the first with numbers, for a table whose rows need not be equally full.</summary>
    public Header? TopHeader() =>
        _rows.TakeWhile(row => !row.HasNumbers && !row.Cells.Any(TimeColumn.IsStamp)).LastOrDefault() is { } top && top.Count >= Width
            ? new(top, _isSpaced)
            : HeaderAboveNumbers() is { Row.HasNumbers: false } header && !header.Row.Cells.Any(TimeColumn.IsStamp) ? header
            : null;

    /// <summary>The top one of the rows just above the samples that are as wide as they are.</summary>
    public Header? HeaderAboveNumbers()
    {
        Header[] above = [.. _rows.Take(_firstNumeric).Reverse()
            .SkipWhile(row => !row.Kinds.Contains(CellKind.Text) && _hasDefaultTitles != true)
            .Select(row => new Header(row, _isSpaced)).Take(2).TakeWhile(header => header.Titles.Count >= Width)];
        return above is [var lower, var upper] && upper.Row!.HasNumbers && !HeaderRows.IsChannels(upper.Row, lower.Row!) ? lower
            : above.LastOrDefault();
    }

    /// <summary>Finds the wanted columns, or says why not.</summary>
    public Table? Locate(ColumnRequest request, out KoopmanException? refusal, bool hasUnits = true)
    {
        string[] names = [.. request.Names.Where(name => ColumnRequest.Position(name) is null)];
        Header? header = names.Length > 0 ? NamedHeader(names) : HeaderAboveNumbers();
        int headerRow = header is null ? -1 : _rows.IndexOf(header.Row!);
        int most = names.Length > 0 && header is not null ? header.Titles.Count
            : Math.Max(Math.Max(Width, header?.Titles.Count ?? 0), _rows.ElementAtOrDefault(_firstNumeric)?.Count ?? 0);

        // Numbers that were positions before such a header was recognised stay positions.
        bool prefersTitles = names.Length > 0 || (_hasDefaultTitles != true && headerRow == _firstNumeric - 1);
        (int[][] found, string? doubt) = ColumnChoice.Find(request, header, most, prefersTitles);
        if (request.Time >= 0 && found[request.Time] is [var firstClock, _, ..])
        {
            // Each signal has a time column of its own.
            found[request.Time] = [firstClock];
        }

        string place = header is null or { Row.Line: 0 } ? _file.Name : _file.At(header.Row!.Line);
        refusal = _rows.Count == 0 ? new(Fault.UnreadableLog, $"{_file.Name} is empty. Record the log again, or leave it out.")
            : ColumnChoice.Refusal(place, request.Names, found, header, header is null && names.Length > 0 ? Width : most);
        if (refusal is not null)
        {
            bool isNoTable = refusal.Fault == Fault.MissingColumn && Width == 0 && (header is null || names.Length == 0);
            refusal = isNoTable ? NoNumbers(place) : refusal;
            return null;
        }

        int[] columns = [.. found.Select(matches => matches[0])], signals = columns[..request.Signals];
        int below = header is null ? _firstNumeric : headerRow + 1;
        HeadRow[] units =
            [.. _rows.Skip(below).Take(hasUnits ? MostUnitRows : 0).TakeWhile(row => HeaderRows.IsUnits(row, signals, Width))];
        List<HeadRow> above = _rows[..(below + units.Length)], body = _rows[above.Count..];
        if (_isSpaced && names.Length > 0 && body.Count > 0 && body.All(row => row.Count != most))
        {
            refusal = new(
                Fault.UnreadableLog,
                Invariant($"{place}: the header has {most} names, but the rows have {Width} cells. ")
                + "Quote names and cells that hold spaces, or give the columns by number.");
            return null;
        }

        IEnumerable<string> numbers = body.SelectMany(row => row.Cells.Where((_, column) => row.Kinds[column] == CellKind.Number));
        long firstLine = body.Count > 0 ? body[0].Line : _rows[^1].Line + 1;
        TableLayout layout =
            new(request, columns, header, firstLine, (_isSpaced ? Width : 0, most), NumberFormat.Of(numbers, Format.HasDecimalComma))
            {
                Units = units.FirstOrDefault(row => !RowShape.IsComment(row)),
                Shape = new(above, body),
                Switches = [.. Enumerable.Range(0, signals.Length).Where(signal => IsSwitch(signals[signal], body))],
                Qualities = QualityColumn.Of(signals, header, body, isOnlyValue: false),
            };
        doubt = doubt is not null ? $"{place}: {doubt}" : _hasDefaultTitles is null ? TitlesOrSample(firstLine) : null;
        return new(_file, Format, layout, body) { StatedStep = Format.StatedStep ?? HeaderRows.StatedStep(above), Doubt = doubt };
    }

    private static bool IsSwitch(int column, List<HeadRow> body) =>
        body.All(row => NumberFormat.Lenient.Parse(row[column], out double value) != CellKind.Number || value is 0 or 1);

    private string TitlesOrSample(long line) =>
        $"{_file.At(line)}: 0 and 1 are read as a sample, but may be titles. If they are, give the columns names. If not, write 0.0.";

    private static KoopmanException NoNumbers(string place) => new(
        Fault.UnreadableLog,
        Invariant($"{place}: no row of numbers is among the first {LogLimits.PreambleRows}. ")
        + "Separate columns by commas, semicolons, tabs or spaces.");

    // The row with most of the names. Of several above the samples the last, since a title may mention the signals too.
    private Header? NamedHeader(string[] names)
    {
        int Score(Header header) => names.Count(name => header.Find(name).Length > 0);
        Header? best = _rows.Take(_firstNumeric).Select(row => new Header(row, _isSpaced)).Reverse().MaxBy(Score);

        // A row like the samples is no header, although a table of tags holds the names in such rows.
        bool HasTitles(HeadRow row) => row.Kinds.Contains(CellKind.Text)
            && !(row.HasNumbers && row.Count == Width && row.Kinds.SequenceEqual(_rows[_firstNumeric].Kinds));
        return best is not null && Score(best) == names.Length ? best
            : _rows.Skip(_firstNumeric).Where(HasTitles).Select(row => new Header(row, _isSpaced))
                .FirstOrDefault(header => Score(header) == names.Length)
                ?? (best is not null && Score(best) > 0 ? best : HeaderAboveNumbers());
    }
}
