using System.Runtime.CompilerServices;
using System.Text;
using KoopmanDsl.Logs.Files;
using nietras.SeparatedValues;

namespace KoopmanDsl.Logs.Tables;

/// <summary>The rows of delimited text.</summary>
internal sealed class DelimitedReader : RowReader
{
    private readonly LogFile _file;
    private readonly GuardedText _text;
    private readonly SepReaderOptions _options;

    // Where spaces separate, the parser's columns that are not empty.
    private readonly List<int>? _filled;
    private SepReader? _parser;
    private long _nextLine = 1;

    public DelimitedReader(LogFile file, Encoding encoding, char separator)
    {
        _file = file;
        _text = new(file, new StreamReader(file.Open(), encoding, detectEncodingFromByteOrderMarks: true, 1 << 15), separator);
        _options = new(new Sep(separator)) { HasHeader = false, DisableColCountCheck = true };
        _filled = separator == ' ' ? [] : null;
    }

    public override bool IsUnterminated => _text.UnterminatedLine == _nextLine - 1;

    public override ReadOnlySpan<char> this[int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        get
        {
            ReadOnlySpan<char> cell = column < Count ? _parser!.Current[_filled?[column] ?? column].Span.Trim() : [];
            cell = column == 0 ? cell[SerialStamp.Length(cell)..] : cell;
            return cell is ['"', .. var inner, '"'] ? inner.Trim() : cell;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override bool MoveNext()
    {
        _parser ??= _options.From(_text);
        if (!_parser.MoveNext())
        {
            return false;
        }

        SepReader.Row row = _parser.Current;
        (Line, Count) = (_nextLine, row.ColCount);

        // The parser's own count is off by one in the first row.
        _nextLine += _text.HasQuotes ? row.Span.Count('\n') + row.Span.Count('\r') - row.Span.Count("\r\n") + 1 : 1;
        if (_filled is not null)
        {
            _filled.Clear();
            for (int column = 0; column < row.ColCount; column++)
            {
                if (!row[column].Span.IsEmpty)
                {
                    _filled.Add(column);
                }
            }

            Count = _filled.Count;
        }

        return Count <= LogLimits.Columns ? true : throw TooManyColumns();
    }

    public override void Dispose()
    {
        _parser?.Dispose();
        _text.Dispose();
    }

    private KoopmanException TooManyColumns() => new(
        Fault.TooLarge,
        Invariant($"{_file.At(Line)}: {Count} columns are more than the limit of {LogLimits.Columns}. Write one sample to a line."));
}
