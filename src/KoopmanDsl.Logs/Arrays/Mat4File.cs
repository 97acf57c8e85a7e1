using System.Buffers.Binary;
using System.Text;
using KoopmanDsl.Logs.Files;

namespace KoopmanDsl.Logs.Arrays;

/// <summary>The columns of a MATLAB file of version 4, which scopes and simulators still write. Its matrices follow one another.</summary>
internal static class Mat4File
{
    private const int HeaderLength = 20;

    private static readonly (char Kind, int Size)[] Types = [('f', 8), ('f', 4), ('i', 4), ('i', 2), ('u', 2), ('u', 1)];

    /// <summary>The format has no signature, so its first header must make sense.</summary>
    public static bool Starts(ReadOnlySpan<byte> start) => Header.Of(start) is { } header
        && start[HeaderLength..] is var name && name.Length >= header.NameLength && char.IsAsciiLetter((char)name[0])
        && name[header.NameLength - 1] == 0;

    public static IEnumerable<ArrayColumn> Columns(LogFile file)
    {
        using Stream stream = file.OpenSeekable();
        byte[] bytes = new byte[HeaderLength];
        while (stream.Position < stream.Length)
        {
            stream.ReadExactly(bytes);
            Header header = Header.Of(bytes) ?? throw new InvalidDataException("A matrix has no header.");
            byte[] name = new byte[header.NameLength];
            stream.ReadExactly(name);
            double size = (double)header.Rows * header.Columns * header.Type.Size * (header.IsComplex ? 2 : 1);
            string title = Encoding.Latin1.GetString(name).TrimEnd('\0');
            ArrayColumn first = new(title, 0, header.Type, () => new(file.Open()), stream.Position, header.Type.Size);
            stream.Position += size <= stream.Length - stream.Position ? (long)size : throw new EndOfStreamException();
            long[] shape = header is { IsNumeric: true, IsComplex: false } ? [header.Rows, header.Columns] : [];
            foreach (ArrayColumn column in first.OfArray(shape, isColumnMajor: true))
            {
                yield return column;
            }
        }
    }

    private sealed record Header(NumberType Type, bool IsNumeric, int Rows, int Columns, bool IsComplex, int NameLength)
    {
        // The decimal digits of the first word are the byte order, a zero, the type of the numbers, and the kind of matrix.
        public static Header? Of(ReadOnlySpan<byte> bytes)
        {
            if (bytes.Length < HeaderLength)
            {
                return null;
            }

            bool isBigEndian = BinaryPrimitives.ReadInt32BigEndian(bytes) is >= 1000 and < 1100;
            int[] words = [.. bytes[..HeaderLength].ToArray().Chunk(4).Select(word =>
                isBigEndian ? BinaryPrimitives.ReadInt32BigEndian(word) : BinaryPrimitives.ReadInt32LittleEndian(word))];
            int code = words[0] - (isBigEndian ? 1000 : 0);
            return code is >= 0 and < 60 && code % 10 <= 2 && words is [_, >= 0, >= 0, 0 or 1, > 1 and <= 256]
                && Types[code / 10] is var type
                ? new(new(type.Kind, type.Size, isBigEndian), code % 10 == 0, words[1], words[2], words[3] == 1, words[4])
                : null;
        }
    }
}
