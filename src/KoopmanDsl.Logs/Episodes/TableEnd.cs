using KoopmanDsl.Logs.Tables;
using static KoopmanDsl.Logs.Tables.ReadingThresholds;

namespace KoopmanDsl.Logs.Episodes;

/// <summary>Recognises the last rows of a table that look like samples, and are none.</summary>
internal sealed class TableEnd
{
    /// <summary>The last rows that are held back until the end of the table is known.</summary>
    public const int Rows = 32;

    private const int MostUnlabelled = 8;

    private readonly int _signal;
    private readonly (int Least, int Most) _decimals;

    public TableEnd(Table table)
    {
        int[] columns = table.Layout.Columns[..table.Request.Signals];
        _signal = Array.IndexOf(columns, columns.Max());
        HeadRow[] rows = [.. table.ReadHead().SkipLast(1).Where(row => row.Kind == RowKind.Sample).Select(row => row.Row)];
        int[] decimals = [.. rows.Select(row => Decimals(row[columns[_signal]]))];
        bool isLast = rows.All(row => row.Kinds.Skip(columns[_signal] + 1).All(kind => kind != CellKind.Number));
        (_signal, _decimals) = isLast && rows.Length >= FewestToJudge ? (_signal, (decimals.Min(), decimals.Max())) : (-1, default);
    }

    /// <summary>
    /// Whether the file ends inside the last number of a row: that has too few decimals, or has lost its leading digits' place.
    /// </summary>
    public bool IsCut(TableLayout layout, RowReader row, RowBlock before, double[] values)
    {
        if (_signal < 0 || before.Count < FewestToJudge || !double.IsFinite(values[_signal]))
        {
            return false;
        }

        int decimals = Decimals(row[layout.Columns[_signal]]);
        double Size(int earlier) => Math.Abs(before.Values(earlier)[_signal]);
        return decimals < _decimals.Least - (_decimals.Least == _decimals.Most ? 0 : 2)
            || (decimals == 0 && _signal >= layout.Request.Inputs && values[_signal] != 0
                && Enumerable.Range(0, before.Count).TakeLast(Rows).All(earlier => Size(earlier) > 4 * Math.Abs(values[_signal])));
    }

    /// <summary>The first of the last rows that hold statistics, or the block's count.</summary>
    /// <param name="block">The last rows of the table.</param>
    /// <param name="labels">The labels of those at its very end that have one.</param>
    /// <param name="totals">The sums of the complete rows before the block.</param>
    public static int FirstStatistic(RowBlock block, IReadOnlyList<string> labels, Totals totals)
    {
        bool areFew = labels.Count < Rows
            && (labels.Count + FewestToJudge <= block.Count || labels.All(label => CellWords.IsStatistic(label)));
        int first = block.Count - (areFew ? Math.Min(labels.Count, block.Count) : 0);
        for (int row = 0; row < first; totals.Add(block, row++))
        {
            if (row >= block.Count - MostUnlabelled && totals.Match(block.Values(row)))
            {
                return row;
            }
        }

        return first;
    }

    // The characters from the decimal mark on, with any exponent.
    private static int Decimals(ReadOnlySpan<char> cell) => cell.LastIndexOfAny('.', ',') is >= 0 and var mark ? cell.Length - mark : 0;

    /// <summary>The labels of the newest rows. A word that comes twice names a run or a state, and no statistic.</summary>
    internal sealed class Labels
    {
        private const int MostWords = 256;

        private readonly List<string> _last = [];
        private readonly HashSet<string> _words = [];

        /// <summary>Those of the rows since the last that was a plain sample.</summary>
        public IReadOnlyList<string> Last => _last;

        public void Add(string? label)
        {
            if (label is null || (label.Length > 0 && (_words.Count < MostWords ? !_words.Add(label) : _words.Contains(label))))
            {
                _last.Clear();
            }
            else if (_last.Count < Rows)
            {
                _last.Add(label);
            }
        }
    }

    /// <summary>The sums of the signals so far, by which a row of sums or means shows even without a label.</summary>
    internal sealed class Totals(int signals)
    {
        private readonly SignalSpread _spread = new(0, signals);

        public void Add(RowBlock block, int row)
        {
            Span<double> values = block.Values(row);
            foreach (double value in values)
            {
                if (!double.IsFinite(value))
                {
                    return;
                }
            }

            _spread.Add([], values);
        }

        public bool Match(ReadOnlySpan<double> row) => _spread[0].Count >= FewestToJudge && (Match(row, 1) || Match(row, _spread[0].Count));

        private bool Match(ReadOnlySpan<double> row, double factor)
        {
            for (int signal = 0; signal < signals; signal++)
            {
                double statistic = factor * _spread[signal].Mean, size = Math.Min(Math.Abs(statistic), _spread[signal].Deviation);
                bool isNear = Math.Abs(row[signal] - statistic) < (signals > 1 ? ShownDigits : LoneDigits) * size;
                if (!isNear || size < ZeroMean * _spread[signal].Deviation)
                {
                    return false;
                }
            }

            return true;
        }
    }
}
