using System.Buffers.Binary;
using System.IO.Compression;

namespace KoopmanDsl.Logs.Files;

/// <summary>Refuses compressed data that are damaged, or that unpack past the limit, before any of them is parsed.</summary>
internal static class Unpacking
{
    // Of CRC-32, for each byte.
    private static readonly uint[] Remainders =
    [
        .. Enumerable.Range(0, 256).Select(
            value => Enumerable.Range(0, 8).Aggregate((uint)value, (sum, _) => (sum >> 1) ^ ((sum & 1) * 0xEDB88320))),
    ];

    public static void RequireWithinLimit(LogFile file, long packed, long unpacked)
    {
        if (unpacked > LogLimits.Unpacked || (unpacked > LogLimits.FreelyUnpacked && unpacked / LogLimits.UnpackingRatio > packed))
        {
            throw new KoopmanException(
                Fault.TooLarge,
                Invariant($"{file.Name} unpacks past the limit, which is {LogLimits.UnpackingRatio} times its size ")
                + Invariant($"and at most {LogLimits.Unpacked >> 30} GB. If it is a log, unpack it or export it as CSV."));
        }
    }

    /// <summary>For a part of a file that can only be unpacked whole.</summary>
    public static void RequireRoom(LogFile file, string part, double unpacked)
    {
        if (unpacked > LogLimits.Block)
        {
            throw new KoopmanException(
                Fault.TooLarge,
                Invariant($"{file.Name} has {part} that unpacks past the limit of {LogLimits.Block >> 20} MB. Save it with smaller ones."));
        }
    }

    /// <summary>Unpacks a gzip stream to nowhere. The library would take a file that was cut off for a whole one.</summary>
    public static void CheckGzip(LogFile file, Stream stream)
    {
        long length = 0;
        byte[] buffer = new byte[1 << 16];
        try
        {
            using var unpacked = new GZipStream(stream, CompressionMode.Decompress, leaveOpen: true);
            for (int count; (count = unpacked.Read(buffer)) > 0;)
            {
                RequireWithinLimit(file, stream.Position, length += count);
            }
        }
        catch (InvalidDataException cause)
        {
            throw Damaged(file, cause);
        }

        stream.Position = Math.Max(0, stream.Length - buffer.Length);
        if (!EndsWhole(buffer.AsSpan(0, stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false)), length))
        {
            throw Damaged(file, null);
        }
    }

    /// <summary>Unpacks a part of a zip archive to nowhere. The library does not test its checksum.</summary>
    public static void CheckPart(LogFile file, ZipArchiveEntry part)
    {
        using Stream unpacked = part.Open();
        if (Crc32(unpacked, part.Length) != part.Crc32)
        {
            throw new KoopmanException(
                Fault.UnreadableLog, $"{file.Name} is damaged: the checksum of {LogFile.Quote(part.FullName)} fails. Copy it again.");
        }
    }

    /// <summary>Of a stream's next bytes, up to so many or to its end.</summary>
    public static uint Crc32(Stream stream, long length)
    {
        (uint sum, byte[] buffer) = (uint.MaxValue, new byte[Math.Clamp(length, 1, 1 << 16)]);
        for (int count; (count = stream.Read(buffer, 0, (int)Math.Min(length, buffer.Length))) > 0; length -= count)
        {
            foreach (byte next in buffer.AsSpan(0, count))
            {
                sum = Remainders[(byte)(sum ^ next)] ^ (sum >> 8);
            }
        }

        return ~sum;
    }

    // A file ends with the length of its last member, which may be an empty one. Zeros may pad it, but they also fill a file that
    // was cut off by a crash.
    private static bool EndsWhole(ReadOnlySpan<byte> end, long length)
    {
        Span<byte> whole = stackalloc byte[4];
        BinaryPrimitives.WriteUInt32LittleEndian(whole, (uint)length);
        return end is [.., 3, 0, 0, 0, 0, 0, 0, 0, 0, 0] || end.TrimEnd((byte)0).EndsWith(whole.TrimEnd((byte)0))
            || (end.Length >= 4 && BinaryPrimitives.ReadUInt32LittleEndian(end[^4..]) is > 0 and var last && last <= length);
    }

    private static KoopmanException Damaged(LogFile file, Exception? cause) =>
        new(Fault.UnreadableLog, $"{file.Name} is a gzip file that is damaged or cut off. Copy it again, or unpack what is left.", cause);
}
