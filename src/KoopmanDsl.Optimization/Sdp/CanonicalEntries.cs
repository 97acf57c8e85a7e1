using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace KoopmanDsl.Optimization.Sdp;

/// <summary>A problem's checked entries: the upper triangle, by matrix, block, row and column, each once and not 0.</summary>
internal static class CanonicalEntries
{
    /// <exception cref="ArgumentException">An entry lies outside its block, or a number is not finite.</exception>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Span<SdpEntry> Of(SdpProblem problem)
    {
        ReadOnlySpan<SdpEntry> given = problem.Entries switch
        {
            SdpEntry[] array => array,
            List<SdpEntry> list => CollectionsMarshal.AsSpan(list),
            var other => other.ToArray(),
        };
        int[] ends = CountByMatrix(problem, given);
        SdpEntry[] sorted = GC.AllocateUninitializedArray<SdpEntry>(given.Length);
        foreach (ref readonly SdpEntry entry in given)
        {
            sorted[ends[entry.Matrix]++] = entry.Row <= entry.Column ? entry : entry with { Row = entry.Column, Column = entry.Row };
        }

        int kept = 0;
        for (int matrix = 0, start = 0; matrix <= problem.Cost.Length; start = ends[matrix++])
        {
            Span<SdpEntry> entries = sorted.AsSpan(start..ends[matrix]);
            if (!IsSorted(entries))
            {
                entries.Sort(static (left, right) => Compare(left, right));
            }

            for (int i = 0; i < entries.Length;)
            {
                SdpEntry first = entries[i];
                double sum = first.Value;
                while (++i < entries.Length && Compare(first, entries[i]) == 0)
                {
                    sum += entries[i].Value;
                }

                if (sum != 0)
                {
                    sorted[kept++] = double.IsFinite(sum) ? first with { Value = sum } : throw Invalid(first, "is not finite");
                }
            }
        }

        return sorted.AsSpan(0, kept);
    }

    /// <summary>Where each matrix starts once the entries are sorted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] CountByMatrix(SdpProblem problem, ReadOnlySpan<SdpEntry> entries)
    {
        foreach (double cost in problem.Cost)
        {
            if (!double.IsFinite(cost))
            {
                throw new ArgumentException("A cost of the semidefinite program is not finite.");
            }
        }

        int[] sizes = [.. problem.BlockSizes], starts = new int[problem.Cost.Length + 2];
        foreach (ref readonly SdpEntry entry in entries)
        {
            int size = (uint)entry.Block < sizes.Length ? sizes[entry.Block] : 0;
            if ((uint)entry.Matrix > problem.Cost.Length || Math.Max((uint)entry.Row, (uint)entry.Column) >= Math.Abs(size)
                || (size < 0 && entry.Row != entry.Column))
            {
                throw Invalid(entry, "lies outside the declared matrices and blocks");
            }

            starts[entry.Matrix + 1]++;
        }

        for (int matrix = 1; matrix < starts.Length; matrix++)
        {
            starts[matrix] += starts[matrix - 1];
        }

        return starts;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool IsSorted(ReadOnlySpan<SdpEntry> entries)
    {
        for (int i = 1; i < entries.Length; i++)
        {
            if (Compare(entries[i - 1], entries[i]) > 0)
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Compare(in SdpEntry left, in SdpEntry right) =>
        left.Block != right.Block ? left.Block - right.Block : left.Row != right.Row ? left.Row - right.Row : left.Column - right.Column;

    private static ArgumentException Invalid(SdpEntry entry, string fault) =>
        new($"The entry of matrix {entry.Matrix} in block {entry.Block}, row {entry.Row}, column {entry.Column} (from 0) {fault}.");
}
