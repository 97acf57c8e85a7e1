using System.Runtime.CompilerServices;

namespace KoopmanDsl.Design;

/// <summary>Turns the rows of one file into samples. A gap ends an episode, and anything else that is no number is refused.</summary>
internal sealed class SampleReader : IDisposable
{
    private readonly LogFile _file;
    private readonly ColumnRequest _request;
    private readonly RowRange _range;
    private readonly LogFindings _findings;
    private readonly TableLayout _layout;
    private readonly RowReader _rows;
    private readonly double[] _values;
    private string _label = "";
    private bool _isBroken = true, _isInGap, _hasReportedSpacing;

    // Lines that matter only if another sample follows them.
    private long _spacingLine;
    private (long Line, string Fault)? _footer;

    public SampleReader(LogFile file, ColumnRequest request, RowRange range, LogFindings findings)
    {
        (_file, _request, _range, _findings) = (file, request, range, findings);
        _values = new double[request.Names.Count];
        (TableFormat format, _layout) = TableDetection.Detect(file, request, findings);
        _rows = format.Open();
    }

    /// <summary>The rows passed so far, inside the range or before it.</summary>
    public long RowsRead { get; private set; }

    public double SecondsPerTimeUnit => _request.Time < 0 ? 1 : TimeCell.SecondsPerUnit(_layout.Title(_request.Time));

    /// <summary>Replaces the block's rows with the next ones, and returns false at the end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Fill(RowBlock block)
    {
        block.Count = 0;
        while (block.Count < RowBlock.Capacity && RowsRead < _range.End && _rows.MoveNext())
        {
            if (_rows.Line < _layout.FirstLine)
            {
                continue;
            }

            RowKind kind = _layout.Read(_rows, _values, out int culprit);
            if (kind != RowKind.Sample || _footer is not null || _spacingLine > 0)
            {
                Note(kind, culprit);
            }

            if (kind is RowKind.Sample or RowKind.Gap or RowKind.Faulty && RowsRead++ >= _range.Start && kind == RowKind.Sample)
            {
                Append(block);
            }
        }

        if (block.Count == 0 && _footer is var (line, fault))
        {
            if (RowsRead == 0)
            {
                throw new KoopmanException(Fault.UnreadableLog, fault);
            }

            _findings.Add(WarningKind.SkippedContent, $"{_file.At(line)}: the text from here on holds no sample, and is left out.");
        }

        return block.Count > 0;
    }

    public void Dispose() => _rows.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Append(RowBlock block)
    {
        (int row, int m, int p) = (block.Count++, _request.Inputs, _request.Outputs);
        _values.AsSpan(0, m).CopyTo(block.Inputs.AsSpan(row * m));
        _values.AsSpan(m, p).CopyTo(block.Outputs.AsSpan(row * p));
        block.Times[row] = _request.Time < 0 ? 0 : _values[_request.Time];
        block.Lines[row] = _rows.Line;
        block.Starts[row] = (_request.Episode >= 0 && ChangesEpisode(_rows[_layout.Columns[_request.Episode]])) || _isBroken;
        _isBroken = _isInGap = false;
    }

    private bool ChangesEpisode(ReadOnlySpan<char> label)
    {
        if (label.SequenceEqual(_label))
        {
            return false;
        }

        // "1" and "1.0" are one label, but two long identifiers can round to one double.
        bool isSameNumber = _layout.Numbers.Parse(label, out double now) == CellKind.Number
            && _layout.Numbers.Parse(_label, out double before) == CellKind.Number && now == before && Math.Abs(now) < 1e15;
        _label = label.ToString();
        return !isSameNumber;
    }

    private void Note(RowKind kind, int culprit)
    {
        if (RowsRead < _range.Start || kind == RowKind.Ignored)
        {
            return;
        }

        if (kind == RowKind.EmptyCells)
        {
            _spacingLine = _spacingLine > 0 || _isBroken || _hasReportedSpacing || _request.Time >= 0 ? _spacingLine : _rows.Line;
        }
        else if (kind == RowKind.Summary)
        {
            _findings.Add(WarningKind.SkippedContent, $"{_file.At(_rows.Line)}: the row {LogFile.Quote(_rows[0])} is left out.");
            _isBroken = true;
        }
        else if (kind == RowKind.Text)
        {
            _footer ??= (_rows.Line, _layout.Fault(_file, _rows, culprit));
        }
        else if (kind == RowKind.Faulty || (_footer is not null && kind == RowKind.Sample))
        {
            throw new KoopmanException(Fault.UnreadableLog, _footer?.Fault ?? _layout.Fault(_file, _rows, culprit));
        }
        else if (kind == RowKind.Sample)
        {
            _findings.Add(
                WarningKind.SkippedContent,
                $"{_file.At(_spacingLine)}: rows of empty cells are taken for spacing. If they stand for lost samples, write NaN in them.");
            (_spacingLine, _hasReportedSpacing) = (0, true);
        }
        else if (!_isInGap && _footer is null)
        {
            string cause = kind == RowKind.Header ? $"{_file.At(_rows.Line)}: the header comes again" : _layout.Gap(_file, _rows, culprit);
            _findings.Add(WarningKind.Gap, $"{cause}. The episode is split there.");
            (_isBroken, _isInGap, _spacingLine) = (true, true, 0);
        }
    }
}
