using System.Runtime.CompilerServices;
using KoopmanDsl.Logs.Files;
using KoopmanDsl.Logs.Tables;
using static KoopmanDsl.Logs.Tables.ReadingThresholds;

namespace KoopmanDsl.Logs.Episodes;

/// <summary>Turns the rows of one table into values, gaps included. Text that is neither a gap nor a footer is refused.</summary>
internal sealed class SampleReader(Table table, TableEnd end, RowRange range, LogPass pass, bool needsTime)
{
    private readonly ColumnRequest _request = table.Request;
    private readonly RowBlock _block = new(table.Request.Inputs, table.Request.Outputs, table.File);
    private readonly SkippedLines _skipped = pass.Skipped.In(table.File);
    private readonly double[] _values = new double[table.Request.Names.Count];
    private readonly TableEnd.Labels _labels = new();
    private TableLayout _layout = table.Layout;
    private string _episode = "";
    private double _previousTime = double.NaN;
    private long _rowsRead, _shortRows;
    private bool _isBroken = true, _hasReportedSpacing;

    // Lines that matter only if another sample follows them.
    private long _spacingLine;
    private (long Line, string Fault)? _footer;

    public IEnumerable<RowBlock> Read()
    {
        using RowReader rows = table.Format.Open();
        var totals = new TableEnd.Totals(_request.Signals);
        while (Fill(rows))
        {
            (int count, _block.Count) = (_block.Count, _block.Count - TableEnd.Rows);
            for (int row = 0; row < _block.Count; row++)
            {
                totals.Add(_block, row);
            }

            yield return _block;
            _block.Count = count;
            _block.DropBefore(count - TableEnd.Rows);
        }

        pass.CountRows(_rowsRead);
        if (_rowsRead < range.End && TableEnd.FirstStatistic(_block, _labels.Last, totals) is var first && first < _block.Count)
        {
            pass.Findings.Add(
                WarningKind.SkippedContent, _block.PlaceOf(first), "the last rows look like statistics or a footer, and are left out.");
            _block.Count = first;
        }

        if (_footer is var (line, fault))
        {
            Place place = _rowsRead > 0 ? new(table.File, line) : throw new KoopmanException(Fault.UnreadableLog, fault);
            pass.Findings.Add(WarningKind.SkippedContent, place, "the text from here on holds no sample, and is left out.");
        }

        yield return _block;
    }

    // Returns false at the end.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Fill(RowReader rows)
    {
        while (_block.Count < RowBlock.Capacity)
        {
            if (_rowsRead >= range.End || !rows.MoveNext())
            {
                return false;
            }

            if (rows.Line >= _layout.FirstLine)
            {
                Take(rows);
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Take(RowReader row)
    {
        RowKind kind = _layout.Read(row, _values, out int culprit);
        if (kind == RowKind.Faulty && !_layout.Numbers.IsShown)
        {
            _layout = table.WithLateNumbers();
            kind = _layout.Read(row, _values, out culprit);
        }

        _isBroken |= row.StartsSegment;
        bool isInRange = _rowsRead >= range.Start;
        _rowsRead += kind is RowKind.Sample or RowKind.Gap or RowKind.Faulty ? 1 : 0;
        if (!isInRange || kind == RowKind.Ignored || (table.HasUnequalColumns && row[_layout.Columns[_request.Time]].IsEmpty))
        {
            return;
        }

        if (_skipped.Contains(row.Line))
        {
            _block.Add(new(Reading.Absent, row.Line, Starts: false)).Fill(Reading.LeftOut);
        }
        else if ((kind == RowKind.Sample && _footer is null && _spacingLine == 0) || Admits(row, kind, culprit))
        {
            Append(row, isNarrow: kind == RowKind.Gap && culprit < 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Append(RowReader row, bool isNarrow)
    {
        double time = _request.Time >= 0 ? _layout.Clock!.Unwrapped(_values[_request.Time], ref _previousTime)
            : needsTime ? _layout.Clock?.Next(row, _layout.Numbers, ref _previousTime) ?? Reading.Absent
            : Reading.Absent;
        bool isShort = !table.HasUnequalColumns && _layout.Shape.IsShort(row);
        bool hasEpisode = _request.Episode >= 0 && !double.IsNaN(_values[_request.Episode]);
        _shortRows = isShort ? _shortRows + 1 : 0;
        RowMark mark = isNarrow || _shortRows is > 0 and < NewWidthRows ? RowMark.Short
            : (_request.Time >= 0 && double.IsNaN(time)) || (_request.Episode >= 0 && !hasEpisode) ? RowMark.Unkeyed
            : row.IsUnterminated && end.IsCut(_layout, row, _block, _values) ? RowMark.Cut
            : RowMark.None;
        bool starts = (hasEpisode && ChangesEpisode(row[_layout.Columns[_request.Episode]])) || _isBroken;
        _values.AsSpan(0, _request.Signals).CopyTo(_block.Add(new(time, row.Line, starts, mark)));
        _isBroken = false;

        // An empty first cell is no label in a row that lacks a signal too.
        string? label = table.HasUnequalColumns ? null : _layout.Shape.Label(row);
        _labels.Add(label is "" && _block.Values(_block.Count - 1).Contains(Reading.Absent) ? null : label);
        if (_shortRows == NewWidthRows && !isNarrow)
        {
            AcceptNewWidth();
        }
    }

    private void AcceptNewWidth()
    {
        for (int row = _block.Count - NewWidthRows; row < _block.Count; row++)
        {
            _block[row].Mark = RowMark.None;
        }

        pass.Findings.Add(
            WarningKind.AmbiguousLog,
            _block.PlaceOf(_block.Count - NewWidthRows),
            "the rows are shorter from here on, and are read as if their last cells were empty. "
            + "If others are missing, end Rows (--rows) here.");
    }

    private bool ChangesEpisode(ReadOnlySpan<char> label)
    {
        if (label.SequenceEqual(_episode))
        {
            return false;
        }

        // "1" and "1.0" are one label, but two long identifiers can round to one double.
        bool isSameNumber = _layout.Numbers.Parse(label, out double now) == CellKind.Number
            && _layout.Numbers.Parse(_episode, out double before) == CellKind.Number && now == before && Math.Abs(now) < 1e15;
        _episode = label.ToString();
        return !isSameNumber;
    }

    // Deals with a row that is no plain sample, or that follows one that was not. Returns whether its values count.
    private bool Admits(RowReader row, RowKind kind, int culprit)
    {
        switch (kind)
        {
            case RowKind.EmptyCells:
                bool isFirst = _spacingLine == 0 && !_hasReportedSpacing && _request.Time < 0;
                bool followsSample = !_isBroken && !_block.Values(_block.Count - 1).Contains(Reading.Absent);
                _spacingLine = isFirst && followsSample ? row.Line : _spacingLine;
                return false;
            case RowKind.Summary:
                pass.Findings.Add(
                    WarningKind.SkippedContent, new Place(table.File, row.Line), $"the row {LogFile.Quote(row[0])} is left out.");
                _isBroken = true;
                return false;
            case RowKind.Text:
                _footer ??= (row.Line, _layout.Fault(table.File, row, culprit));
                return false;
            case RowKind.Header or RowKind.Gap when _footer is not null:
            case RowKind.Sample when _footer is not null && _layout.Shape.Label(row) is { Length: > 0 }:
                return false;
            case RowKind.Faulty:
            case RowKind.Sample when _footer is not null:
                throw new KoopmanException(Fault.UnreadableLog, _footer?.Fault ?? _layout.Fault(table.File, row, culprit));
            case RowKind.Header:
                _block.Add(new(Reading.Absent, row.Line, Starts: true, RowMark.Header)).Fill(Reading.LeftOut);
                (_isBroken, _spacingLine) = (true, 0);
                return false;
            case RowKind.Sample:
                pass.Findings.Add(
                    WarningKind.SkippedContent,
                    new Place(table.File, _spacingLine),
                    "rows of empty cells are taken for spacing. If they stand for lost samples, write NaN in them.");
                (_spacingLine, _hasReportedSpacing) = (0, true);
                return true;
            default:
                _spacingLine = 0;
                return true;
        }
    }
}
