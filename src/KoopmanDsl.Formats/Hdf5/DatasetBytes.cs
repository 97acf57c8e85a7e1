using KoopmanDsl.Logs.Files;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace KoopmanDsl.Formats.Hdf5;

/// <summary>A vector or a matrix as the bytes that it would have if it were stored plainly, row by row. It holds one block.</summary>
internal sealed class DatasetBytes : ReadOnlyStream
{
    private const int BlockBytes = 1 << 18, CachedBytes = 16 << 20;

    private readonly LogFile _file;
    private readonly NativeFile _root;
    private readonly NativeDataset _data;
    private readonly H5DatasetAccess _access;
    private byte[] _block = [];
    private long _blockStart;

    private DatasetBytes(LogFile file, NativeFile root, NativeDataset data, long fileLength)
    {
        (_file, _root, _data, Length) = (file, root, data, (long)(data.Elements() * data.Type.Size));
        if (Length > fileLength)
        {
            Unpacking.RequireWithinLimit(file, fileLength, Length);
        }

        ulong[] chunk = data.Layout.Class == H5DataLayoutClass.Chunked ? data.Layout.Chunks : [];
        double chunkBytes = chunk.Take(data.Space.Rank).Aggregate((double)data.Type.Size, (product, side) => product * side);
        Unpacking.RequireRoom(file, "a chunk", chunkBytes);
        _access = new(ChunkCache: new SimpleReadingChunkCache(byteCount: (ulong)Math.Max(CachedBytes, chunkBytes)));
    }

    public override bool CanSeek => true;

    public override long Length { get; }

    public static T Guarded<T>(LogFile file, Func<T> read) => LibraryFormats.Guarded(file, "HDF5", read);

    public static DatasetBytes Open(LogFile file, Func<NativeFile, IH5Object> find)
    {
        var stream = new ShallowStream(file.OpenSeekable());
        try
        {
            NativeFile root = Guarded(file, () => H5File.Open(stream));
            return Guarded(file, () => new DatasetBytes(file, root, (NativeDataset)find(root), stream.Length));
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    public override int Read(Span<byte> buffer)
    {
        if (Position >= Length)
        {
            return 0;
        }

        if (Position < _blockStart || Position >= _blockStart + _block.Length)
        {
            (_blockStart, _block) = Guarded(_file, () => BlockAt((ulong)(Position / _data.Type.Size)));
        }

        int from = (int)(Position - _blockStart), count = Math.Min(buffer.Length, _block.Length - from);
        _block.AsSpan(from, count).CopyTo(buffer);
        Position += count;
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        _root.Dispose();
        base.Dispose(disposing);
    }

    // From the last side to the first, whole sides are taken while they fit, and then a part of one. So the block is in one piece.
    private (long Start, byte[] Bytes) BlockAt(ulong element)
    {
        ulong[] sides = _data.Space.Dimensions, starts = new ulong[sides.Length], counts = new ulong[sides.Length];
        (ulong room, ulong stride, ulong first) = ((ulong)Math.Max(BlockBytes / _data.Type.Size, 1), 1, 0);
        for (int side = sides.Length - 1; side >= 0; side--)
        {
            starts[side] = sides[side] <= room ? 0 : element / stride % sides[side];
            counts[side] = Math.Min(room, sides[side] - starts[side]);
            first += starts[side] * stride;
            (room, stride) = (Math.Max(room / sides[side], 1), stride * sides[side]);
        }

        return ((long)first * _data.Type.Size, _data.Read<byte[]>(_access, new HyperslabSelection(sides.Length, starts, counts)));
    }
}
