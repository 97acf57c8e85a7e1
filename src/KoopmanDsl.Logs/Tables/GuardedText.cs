using System.Runtime.CompilerServices;
using KoopmanDsl.Logs.Files;

namespace KoopmanDsl.Logs.Tables;

/// <summary>Stands between a file and the CSV parser. It refuses endless lines, and keeps a stray quote from swallowing rows.</summary>
/// <remarks>A quote opens a cell only at the cell's start. Any other, as in <c>5" pipe</c>, is handed on as a double prime.</remarks>
internal sealed class GuardedText(LogFile file, TextReader text, char separator) : TextReader
{
    private int _length;
    private bool _isQuoted, _canOpen = true;
    private long _feeds, _returns, _quoteLine;

    /// <summary>Whether a quoted cell has been met. Until then, each row is one line.</summary>
    public bool HasQuotes => _quoteLine > 0;

    /// <summary>The last line, once the end has been read and only if that line has no line end. Otherwise 0.</summary>
    public long UnterminatedLine { get; private set; }

    private long Line => Math.Max(_feeds, _returns) + 1;

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int Read(Span<char> buffer)
    {
        Span<char> read = buffer[..ReadFile(buffer[..Math.Min(buffer.Length, 1 << 14)])];
        if (separator == ' ')
        {
            read.Replace('\t', ' ');
        }

        // Only the last line of a stretch without quotes bears on what follows.
        int start = _isQuoted || read.Contains('"') ? 0 : Math.Max(0, read.LastIndexOfAny('\r', '\n'));
        _length += start > 0 ? read.IndexOfAny('\r', '\n') : 0;
        RequireShortLine();
        (_feeds, _returns) = (_feeds + read[..start].Count('\n'), _returns + read[..start].Count('\r'));
        foreach (ref char character in read[start..])
        {
            Follow(ref character);
        }

        UnterminatedLine = read.IsEmpty && !buffer.IsEmpty && _length > 0 ? Line : UnterminatedLine;
        return read.IsEmpty && !buffer.IsEmpty && _isQuoted ? throw UnclosedQuote() : read.Length;
    }

    protected override void Dispose(bool disposing)
    {
        text.Dispose();
        base.Dispose(disposing);
    }

    private int ReadFile(Span<char> buffer)
    {
        try
        {
            return text.Read(buffer);
        }
        catch (Exception cause) when (cause is IOException or InvalidDataException)
        {
            throw new KoopmanException(Fault.UnreadableLog, $"{file.At(Line)}: {cause.Message}", cause);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Follow(ref char character)
    {
        bool endsLine = character is '\r' or '\n' && !_isQuoted;
        _length = endsLine ? 0 : _length + 1;
        (_feeds, _returns) = (_feeds + (character == '\n' ? 1 : 0), _returns + (character == '\r' ? 1 : 0));
        RequireShortLine();
        if (character != '"')
        {
            _canOpen = endsLine || character == separator || (_canOpen && character is ' ' or '\t');
        }
        else if (_isQuoted || _canOpen)
        {
            // Two quotes inside a cell close it and open it again.
            (_isQuoted, _canOpen, _quoteLine) = (!_isQuoted, true, Line);
        }
        else
        {
            character = '″';
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void RequireShortLine()
    {
        if (_length > LogLimits.LineLength)
        {
            throw _isQuoted ? UnclosedQuote() : file.LineTooLong(Line);
        }
    }

    private KoopmanException UnclosedQuote() =>
        new(Fault.UnreadableLog, $"{file.At(_quoteLine)}: a quote opens a cell and never closes it. Close it, or remove it.");
}
