using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace KoopmanDsl.CompilerServices;

/// <summary>The monomials of Ψ by vector loops, for the liftings and batches where those beat straight-line code.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class KoopmanMonomials
{
    private const int DegreeLimit = 64;

    // 4 kB of each row: long enough for the prefetcher, and short enough that the factors stay in the first-level cache.
    private const int BlockLength = 512;

    /// <summary>Writes each value's deviation from its nominal.</summary>
    public static void Subtract(ReadOnlySpan<double> values, ReadOnlySpan<double> nominal, Span<double> deviations) =>
        Rows.Combine<Rows.Difference>(values, nominal, deviations[..values.Length]);

    /// <summary>Follows the first <paramref name="variables"/> entries of <paramref name="z"/> with their monomials.</summary>
    public static void Extend(Span<double> z, int variables, int degree)
    {
        // The monomials that start with variable i are that variable times a tail of the degree below, from starts[i] on.
        Span<int> starts = variables <= 64 ? stackalloc int[64] : new int[variables];
        for (int i = 0; i < variables; i++)
        {
            starts[i] = i;
        }

        int next = variables;
        for (int below = 1; below < degree; below++)
        {
            int end = next;
            for (int i = 0; i < variables; i++)
            {
                ReadOnlySpan<double> tail = z[starts[i]..end];
                Rows.Scale(z[i], tail, z.Slice(next, tail.Length));
                starts[i] = next;
                next += tail.Length;
            }
        }
    }

    /// <summary>
    /// Lifts many windows. Entry j of sample k is at j·count + k, in <paramref name="xi"/> and <paramref name="z"/> alike.
    /// </summary>
    public static void LiftBatch(ReadOnlySpan<double> xi, ReadOnlySpan<double> nominal, int degree, Span<double> z)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)degree, (uint)DegreeLimit, nameof(degree));
        if (xi.Overlaps(z))
        {
            throw new ArgumentException("The lifted samples must not overlap the windows. Give them their own buffer.", nameof(z));
        }

        (int variables, int count) = (nominal.Length, xi.Length / nominal.Length);
        Span<int> nextRows = stackalloc int[degree];
        for (int first = 0; first < count; first += BlockLength)
        {
            Block block = new(z[first..], count, Math.Min(BlockLength, count - first), variables);
            for (int i = 0; i < variables; i++)
            {
                Rows.Offset(-nominal[i], xi.Slice((i * count) + first, block.Length), block.Row(i));
            }

            for (int d = 1, row = 0, layer = variables; d < degree; layer = layer * (variables + d) / (d + 1), d++)
            {
                nextRows[d] = row += layer;
            }

            for (int i = 0; i < variables && degree > 1; i++)
            {
                block.WriteMultiples(i, i, nextRows[1..]);
            }
        }
    }

    /// <summary>Whether to lift a batch eight samples at a time, in all rows at once. If not, <see cref="LiftBatch"/> takes it.</summary>
    /// <param name="xi">The windows.</param>
    /// <param name="z">The rows of Ψ.</param>
    /// <param name="count">The samples in a row.</param>
    /// <param name="aligned">The first sample after 0 that starts a cache line.</param>
    public static bool SuitsEights(ReadOnlySpan<double> xi, ReadOnlySpan<double> z, int count, out int aligned)
    {
        // A first-level cache has 64 sets, each of at least 8 lines.
        const int Line = 8, Sets = 64, MostRowsInSet = 4;
        aligned = 0;
        if (!Vector256.IsHardwareAccelerated || count < Line || xi.Overlaps(z))
        {
            return false;
        }

        // Rows that are near a multiple of 4 kB apart evict each other, which takes ten times as long.
        Span<byte> rowsInSet = stackalloc byte[Sets];
        for (int at = z.Length - count; at >= 0; at -= count)
        {
            if (++rowsInSet[(int)((uint)at / Line % Sets)] > MostRowsInSet)
            {
                return false;
            }
        }

        aligned = Line - (int)((nuint)Unsafe.ByteOffset(in Unsafe.NullRef<double>(), in z[0]) / sizeof(double) % Line);
        return true;
    }

    private readonly ref struct Block(Span<double> z, int stride, int length, int variables)
    {
        private readonly Span<double> _z = z;

        public int Length => length;

        public Span<double> Row(int index) => _z.Slice(index * stride, length);

        // Depth first, so that a row is used while it is still in the cache. Each degree's rows still come in their order.
        public void WriteMultiples(int parent, int lastFactor, scoped Span<int> nextRows)
        {
            for (int factor = lastFactor; factor < variables; factor++)
            {
                int row = nextRows[0]++;
                Rows.Combine<Rows.Product>(Row(parent), Row(factor), Row(row));
                if (nextRows.Length > 1)
                {
                    WriteMultiples(row, factor, nextRows[1..]);
                }
            }
        }
    }
}
