using System.Buffers.Binary;
using System.Security.Cryptography;
using KoopmanDsl.Logs;

namespace KoopmanDsl.Design;

public sealed partial class DataSet
{
    /// <summary>SHA-256, in lower-case hexadecimal, of the values and the breaks between episodes. Formatting plays no part.</summary>
    /// <remarks>
    /// The stream is little-endian doubles: the two counts, then each sample's inputs and outputs, with +∞ before an episode.
    /// </remarks>
    internal string ContentHash(CancellationToken cancellation = default)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        byte[] buffer = new byte[1 << 16];
        int length = 0;
        Append([InputCount, OutputCount]);
        foreach (Chunk chunk in Read())
        {
            cancellation.ThrowIfCancellationRequested();
            Append(chunk.StartsEpisode && !chunk.Outputs.IsEmpty ? [double.PositiveInfinity] : []);
            for (int row = 0; row < chunk.Outputs.Length / OutputCount; row++)
            {
                Append(chunk.Inputs.Span.Slice(row * InputCount, InputCount));
                Append(chunk.Outputs.Span.Slice(row * OutputCount, OutputCount));
            }
        }

        hash.AppendData(buffer, 0, length);
        return Convert.ToHexStringLower(hash.GetHashAndReset());

        void Append(ReadOnlySpan<double> values)
        {
            foreach (double value in values)
            {
                // "-0.0" and "0" are two spellings of one value.
                BinaryPrimitives.WriteDoubleLittleEndian(buffer.AsSpan(length), value == 0 ? 0 : value);
                length = (length + sizeof(double)) % buffer.Length;
                if (length == 0)
                {
                    hash.AppendData(buffer);
                }
            }
        }
    }
}
