using System.Runtime.CompilerServices;
using KoopmanDsl.Logs.Files;

namespace KoopmanDsl.Formats.Hdf5;

/// <summary>A file that cannot be read from deep in a recursion. The library would follow a circle of links for ever.</summary>
internal sealed class ShallowStream(Stream file) : ReadOnlyStream
{
    private readonly BufferedStream _file = new(file);

    public override bool CanSeek => true;

    public override long Length => _file.Length;

    public override long Position { get => _file.Position; set => _file.Position = value; }

    public override int Read(Span<byte> buffer)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        return _file.Read(buffer);
    }

    // On another thread, the recursion would go on with a fresh stack.
    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) => new(Read(buffer.Span));

    protected override void Dispose(bool disposing)
    {
        _file.Dispose();
        base.Dispose(disposing);
    }
}
