using System.Globalization;
using System.Text;

namespace KoopmanDsl.Optimization.Sdp.Sdpa;

/// <summary>The lines of an SDPA file, as they are read. Only comments may hold more than ASCII, so a code page does no harm.</summary>
/// <param name="stream">The file, which may be a pipe.</param>
/// <param name="file">How errors call it.</param>
/// <param name="memory">The bytes that reading it may take.</param>
internal sealed class SdpaText(Stream stream, string file, double memory)
{
    public const int MaxBytes = 500_000_000;

    private readonly byte[] _bytes = new byte[1 << 16];
    private char[] _text = new char[1 << 17];
    private Decoder? _decoder;
    private int _start, _end;
    private long _bytesRead;
    private bool _hasEnded;

    /// <summary>The next line, which is valid until another is asked for. False at the end.</summary>
    public bool TryReadLine(out ReadOnlySpan<char> line)
    {
        for (int searched = 0; ; Fill())
        {
            // A carriage return may be half of a line end.
            ReadOnlySpan<char> rest = _text.AsSpan(_start.._end);
            int length = rest[searched..].IndexOfAny('\r', '\n', '\f') is >= 0 and var found ? searched + found : rest.Length;
            if (_hasEnded || length + 1 < rest.Length)
            {
                line = rest[..length];
                _start = Math.Min(_end, _start + length + (rest[length..].StartsWith("\r\n") ? 2 : 1));
                return !rest.IsEmpty;
            }

            searched = length;
        }
    }

    /// <summary>Refuses the file if what has been read of it takes more memory than there is.</summary>
    /// <exception cref="SdpTooLargeException">It does.</exception>
    public void RequireRoom(double bytes)
    {
        if (bytes + (3.0 * sizeof(char) * _text.Length) > memory)
        {
            throw new SdpTooLargeException(string.Create(
                CultureInfo.InvariantCulture,
                $"{file} is too large for the {memory / 1e9:N1} GB of memory here, which its first {_bytesRead / 1e6:N0} MB would fill. "
                + $"Use fewer entries, or more memory."));
        }
    }

    private void Fill()
    {
        int count = stream.ReadAtLeast(_bytes, 4, throwOnEndOfStream: false);
        (_bytesRead, _hasEnded) = (_bytesRead + count, count == 0);
        if (_bytesRead > MaxBytes || (stream.CanSeek && stream.Length > MaxBytes))
        {
            throw new SdpFormatException(file, 1, $"the file is longer than the limit of {MaxBytes / 1_000_000} MB.");
        }

        if (_end + count + 4 > _text.Length)
        {
            RequireRoom(3.0 * sizeof(char) * (_end - _start));
            char[] text = 2 * (_end - _start + count + 4) > _text.Length ? new char[2 * (_end - _start + count + 4)] : _text;
            _text.AsSpan(_start.._end).CopyTo(text);
            (_text, _start, _end) = (text, 0, _end - _start);
        }

        _decoder ??= EncodingOf(_bytes.AsSpan(0, count)).GetDecoder();
        _end += _decoder.GetChars(_bytes.AsSpan(0, count), _text.AsSpan(_end), flush: _hasEnded);
    }

    // A byte-order mark is left in the text, where it separates as a space does.
    private Encoding EncodingOf(ReadOnlySpan<byte> start) => start switch
    {
        [0x1F, 0x8B, ..] or [(byte)'P', (byte)'K', 3, 4, ..] => throw new SdpFormatException(file, 1, "the file is compressed. Unpack it."),
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
        _ => Encoding.UTF8,
    };
}
