namespace KoopmanDsl.Logs.Arrays;

/// <summary>Reads forwards through a stream, which need not seek. It owns the stream, and any archive of it.</summary>
internal sealed class ByteCursor(Stream stream, IDisposable? archive = null) : IDisposable
{
    private const int LongestText = 1 << 20, BufferSize = 1 << 14;

    private readonly BufferedStream _stream = new(stream, BufferSize);
    private readonly byte[] _passed = new byte[BufferSize];

    /// <summary>The bytes passed since the stream was given.</summary>
    public long Position { get; private set; }

    public double Number(NumberType type)
    {
        Position += type.Size;
        return type.Read(_stream);
    }

    public byte[] Bytes(long count)
    {
        byte[] bytes = count is >= 0 and <= LongestText ? new byte[count] : throw new InvalidDataException("A header is too long.");
        _stream.ReadExactly(bytes);
        Position += count;
        return bytes;
    }

    public void MoveTo(long position)
    {
        long left = position >= Position ? position - Position : throw new InvalidDataException("Two parts overlap.");
        if (left > BufferSize && _stream.CanSeek)
        {
            _stream.Position += left <= _stream.Length - _stream.Position ? left : throw new EndOfStreamException();
            left = 0;
        }

        for (; left > 0; left -= BufferSize)
        {
            _stream.ReadExactly(_passed.AsSpan(0, (int)Math.Min(left, BufferSize)));
        }

        Position = position;
    }

    public void Dispose()
    {
        _stream.Dispose();
        archive?.Dispose();
    }
}
