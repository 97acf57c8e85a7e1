using System.IO.Compression;
using System.Text;
using KoopmanDsl.Logs.Files;

namespace KoopmanDsl.Logs.Arrays;

/// <summary>The columns of a MATLAB file of versions 5 to 7: its real vectors and matrices, also inside structures and cells.</summary>
internal sealed class MatFile
{
    private const int HeaderLength = 128, Matrix = 14, Compressed = 15, Deepest = 8;
    private const int CellClass = 1, StructClass = 2, DoubleClass = 6, LastNumericClass = 15, ComplexFlag = 0x800;

    private readonly List<ArrayColumn> _columns = [];
    private readonly bool _isBigEndian;
    private readonly NumberType _word;

    private MatFile(bool isBigEndian) => (_isBigEndian, _word) = (isBigEndian, new('u', 4, isBigEndian));

    public static bool Starts(ReadOnlySpan<byte> start) =>
        start.Length >= HeaderLength && start[124..HeaderLength] is [0, 1, (byte)'I', (byte)'M'] or [1, 0, (byte)'M', (byte)'I'];

    public static IEnumerable<ArrayColumn> Columns(LogFile file)
    {
        using Stream stream = file.OpenSeekable();
        stream.Position = HeaderLength - 1;
        var mat = new MatFile(isBigEndian: stream.ReadByte() == 'I');
        for (long unpacked = 0; stream.Position + 8 <= stream.Length && mat._columns.Count <= LogLimits.Columns;)
        {
            (long at, int type, long size) = (stream.Position, (int)mat._word.Read(stream), (long)mat._word.Read(stream));
            ByteCursor Open()
            {
                Stream element = file.OpenSeekable();
                element.Position = type == Compressed ? at + 8 : at;
                return new(type == Compressed ? new ZLibStream(element, CompressionMode.Decompress) : element);
            }

            stream.Position += size <= stream.Length - stream.Position ? size : throw new EndOfStreamException();
            if (type is Matrix or Compressed)
            {
                using ByteCursor bytes = Open();
                long end = mat.Tag(bytes).End;
                Unpacking.RequireWithinLimit(file, stream.Length, unpacked += end);
                mat.ReadArray(bytes, end, null, Open, depth: 0);
            }
        }

        return mat._columns;
    }

    // An element of up to four bytes shares eight with its tag. Any other is padded to a multiple of eight.
    private (int Type, long Size, long End) Tag(ByteCursor bytes)
    {
        uint first = (uint)bytes.Number(_word);
        long size = first >> 16 > 0 ? first >> 16 : (long)bytes.Number(_word);
        return ((int)(first & 0xFFFF), size, bytes.Position + (first >> 16 > 0 ? 4 : (size + 7) & ~7));
    }

    private long[] Integers(ByteCursor bytes)
    {
        (_, long size, long end) = Tag(bytes);
        long[] values = [.. Enumerable.Range(0, (int)Math.Min(size / 4, 32)).Select(_ => (long)bytes.Number(_word))];
        bytes.MoveTo(end);
        return values.Length > 0 ? values : throw new InvalidDataException("An array has no size.");
    }

    private byte[] Text(ByteCursor bytes)
    {
        (_, long size, long end) = Tag(bytes);
        byte[] text = bytes.Bytes(size);
        bytes.MoveTo(end);
        return text;
    }

    private void ReadArray(ByteCursor bytes, long end, string? path, Func<ByteCursor> open, int depth)
    {
        long flags = bytes.Position < end ? Integers(bytes)[0] : 0, kind = flags & 0xFF;
        if (kind is not (CellClass or StructClass or (>= DoubleClass and <= LastNumericClass)) || (flags & ComplexFlag) != 0)
        {
            return;
        }

        long[] shape = Integers(bytes);
        string own = Encoding.UTF8.GetString(Text(bytes)), name = path ?? own;
        double count = shape.Aggregate(1.0, (product, side) => product * side);

        // The nameless variable at the end holds the insides of objects.
        if (kind >= DoubleClass && name.Length > 0)
        {
            // MATLAB stores whole numbers in the narrowest type that holds them, whatever the array's class.
            (int stored, long size, _) = Tag(bytes);
            NumberType type = TypeOf(stored);
            _columns.AddRange(count * type.Size == size
                ? new ArrayColumn(name, 0, type, open, bytes.Position, type.Size).OfArray(shape, isColumnMajor: true)
                : throw new InvalidDataException("An array's size disagrees with its data."));
        }
        else if (kind < DoubleClass && depth < Deepest && count <= LogLimits.Columns)
        {
            IEnumerable<string> members = Members(bytes, name, (int)count, kind == CellClass);
            foreach (string member in members.TakeWhile(_ => _columns.Count <= LogLimits.Columns))
            {
                long memberEnd = Tag(bytes).End;
                ReadArray(bytes, memberEnd, member, open, depth + 1);
                bytes.MoveTo(memberEnd <= end ? memberEnd : throw new InvalidDataException("A member lies outside its structure."));
            }
        }
    }

    private IEnumerable<string> Members(ByteCursor bytes, string name, int count, bool isCell)
    {
        if (isCell)
        {
            return Enumerable.Range(1, count).Select(i => Invariant($"{name}{{{i}}}"));
        }

        int length = (int)Math.Clamp(Integers(bytes)[0], 1, 4096);
        string[] fields = [.. Text(bytes).Chunk(length).Select(field => Encoding.UTF8.GetString(field).Split('\0')[0])];
        return from i in Enumerable.Range(1, count)
               from field in fields
               select count == 1 ? $"{name}.{field}" : Invariant($"{name}({i}).{field}");
    }

    private NumberType TypeOf(int stored) => stored switch
    {
        >= 1 and <= 6 => new(stored % 2 == 1 ? 'i' : 'u', 1 << ((stored - 1) / 2), _isBigEndian),
        7 or 9 => new('f', stored == 7 ? 4 : 8, _isBigEndian),
        12 or 13 => new(stored == 12 ? 'i' : 'u', 8, _isBigEndian),
        _ => throw new InvalidDataException("An array has numbers of an unknown type."),
    };
}
