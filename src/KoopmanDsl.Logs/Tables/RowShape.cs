using static KoopmanDsl.Logs.Tables.ReadingThresholds;

namespace KoopmanDsl.Logs.Tables;

/// <summary>What the samples at the top of a table look like, by which other rows are told from them even if they hold numbers.</summary>
internal sealed class RowShape
{
    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> _preamble;
    private readonly bool _hasComments, _isCounted, _isFirstBlank;
    private readonly int _width, _lastNumber;

    /// <summary>Takes the rows above the samples, and those from the first sample on.</summary>
    public RowShape(IEnumerable<HeadRow> above, IReadOnlyList<HeadRow> body)
    {
        _preamble = above.Where(row => row.Kind(0) == CellKind.Text && !IsComment(row)).Select(row => row.Cells[0])
            .ToHashSet(StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();

        // Labels such as #12 on every row are no comments.
        _hasComments = body.Any(row => StartsAsNumber(row[0]))
            || 2 * body.Count(row => IsComment(row) && row[0] is [_, > ' ', ..]) <= body.Count;
        bool IsOther(HeadRow row) => (_hasComments && IsComment(row)) || _preamble.Contains(row[0]);
        HeadRow[] rows = [.. body.Where(row => row.Kinds.Contains(CellKind.Number) && !IsOther(row))];
        bool IsUsual(Func<HeadRow, bool> holds) => rows.Length > 0 && rows.Count(holds) >= Usually * rows.Length;
        _isCounted = IsUsual(row => StartsAsNumber(row[0])) || 2 * rows.TakeWhile(row => StartsAsNumber(row[0])).Count() > rows.Length;
        _isFirstBlank = IsUsual(row => row[0].IsEmpty) || rows is [{ Cells: ["", ..] }, ..];
        _width = rows.Length == 0 ? 0 : rows.Select(row => row.Width).Order().ElementAt((int)((1 - Usually) * rows.Length));
        _lastNumber = Enumerable.Range(0, _width).Reverse().FirstOrDefault(c => IsUsual(row => row.Kind(c) == CellKind.Number), -1);
        _width = _lastNumber > 0 && OmitsLastNumber(rows) ? 0 : _width;
    }

    public static RowShape Any { get; } = new([], []);

    public static bool IsComment(RowReader row) =>
        row[0] is ['#' or '%', ..] or ['/', '/', ..] && NumberFormat.Lenient.Parse(row[0], out _) == CellKind.Text;

    public static bool StartsAsNumber(ReadOnlySpan<char> cell) =>
        cell is [>= '0' and <= '9', ..] or ['-' or '+' or '−' or '.', _, ..] && cell[^1] != '%';

    /// <summary>What a row is, if its first cell shows that it is no sample.</summary>
    public RowKind? KindByLabel(RowReader row) => _hasComments && IsComment(row) ? RowKind.Ignored
        : (_isCounted || _isFirstBlank) && _preamble.Contains(row[0]) ? RowKind.Header
        : CellWords.IsTotal(row[0]) || (_isCounted && CellWords.IsStatistic(row[0])) ? RowKind.Summary
        : null;

    /// <summary>The word that sets a row apart from the samples, which may be none at all where they are numbered. Or null.</summary>
    public string? Label(RowReader row) =>
        StartsAsNumber(row[0]) ? (row[row.Count - 1] is [>= 'A', ..] last && CellWords.IsStatistic(last) ? last.ToString() : null)
        : _isCounted || CellWords.IsStatistic(row[0]) ? row[0].ToString()
        : row[1] is [>= 'A', ..] second && CellWords.IsStatistic(second) ? second.ToString()
        : null;

    /// <summary>Whether a row lacks a cell such that its numbers may have slipped to the left.</summary>
    public bool IsShort(RowReader row) =>
        row.Count < _width && _lastNumber >= 0 && NumberFormat.Lenient.Parse(row[_lastNumber], out _) != CellKind.Number;

    // A writer may leave off a last value that it does not have. That shows where several short rows end on a value of the
    // column before, and hardly any on one that the last column could hold.
    private bool OmitsLastNumber(HeadRow[] rows)
    {
        static double Value(HeadRow row, int column) =>
            NumberFormat.Lenient.Parse(row[column], out double x) == CellKind.Number ? x : double.NaN;
        HeadRow[] full = [.. rows.Where(row => row.Count > _lastNumber)];
        double[] ends = [.. rows.Where(row => row.Count == _lastNumber && row.Width < _width).Select(row => Value(row, _lastNumber - 1))];
        int Fitting(int column)
        {
            double[] values = [.. full.Select(row => Value(row, column)).Where(double.IsFinite).DefaultIfEmpty(double.NaN)];
            (double low, double high) = (values.Min(), values.Max());
            return ends.Count(end => end >= low - ((high - low) / 10) && end <= high + ((high - low) / 10));
        }

        return ends.Length >= 3 && Fitting(_lastNumber - 1) == ends.Length && 4 * Fitting(_lastNumber) <= ends.Length;
    }
}
