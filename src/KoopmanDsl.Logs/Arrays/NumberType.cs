using System.Runtime.InteropServices;

namespace KoopmanDsl.Logs.Arrays;

/// <summary>How a binary file stores a number.</summary>
/// <param name="Kind">NumPy's letter: f for floating point, i and u for integers with and without a sign, b for a Boolean.</param>
/// <param name="Size">In bytes.</param>
/// <param name="IsBigEndian">Whether the most significant byte comes first.</param>
internal readonly record struct NumberType(char Kind, int Size, bool IsBigEndian)
{
    public bool IsReadable => (Kind, Size) is ('f', 2 or 4 or 8) or ('i' or 'u', 1 or 2 or 4 or 8) or ('b', 1);

    public double Read(Stream stream)
    {
        Span<byte> bytes = stackalloc byte[Size];
        stream.ReadExactly(bytes);
        if (IsBigEndian == BitConverter.IsLittleEndian)
        {
            bytes.Reverse();
        }

        return (Kind, Size) switch
        {
            ('f', 8) => MemoryMarshal.Read<double>(bytes),
            ('f', 4) => MemoryMarshal.Read<float>(bytes),
            ('f', _) => (double)MemoryMarshal.Read<Half>(bytes),
            ('i', 8) => MemoryMarshal.Read<long>(bytes),
            ('i', 4) => MemoryMarshal.Read<int>(bytes),
            ('i', 2) => MemoryMarshal.Read<short>(bytes),
            ('i', _) => (sbyte)bytes[0],
            (_, 8) => MemoryMarshal.Read<ulong>(bytes),
            (_, 4) => MemoryMarshal.Read<uint>(bytes),
            (_, 2) => MemoryMarshal.Read<ushort>(bytes),
            _ => bytes[0],
        };
    }
}
