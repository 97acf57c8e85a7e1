using System.Buffers.Binary;
using System.IO.Compression;

namespace KoopmanDsl.Logs.Files;

/// <summary>Refuses compressed data that are damaged, or that unpack past the limit, before any of them is parsed.</summary>
internal static class Unpacking
{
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

        // The file ends with the length of its last member.
        stream.Position = Math.Max(0, stream.Length - 4);
        if (stream.ReadAtLeast(buffer, 4, throwOnEndOfStream: false) < 4 || BinaryPrimitives.ReadUInt32LittleEndian(buffer) > length)
        {
            throw Damaged(file, null);
        }
    }

    private static KoopmanException Damaged(LogFile file, Exception? cause) =>
        new(Fault.UnreadableLog, $"{file.Name} is a gzip file that is damaged or cut off. Copy it again, or unpack what is left.", cause);
}
