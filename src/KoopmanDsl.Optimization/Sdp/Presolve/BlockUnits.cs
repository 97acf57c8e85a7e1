using System.Runtime.CompilerServices;

namespace KoopmanDsl.Optimization.Sdp.Presolve;

/// <summary>
/// Estimates the unit in which each block was written, by fitting log ‖block b of Fᵢ‖ ≈ uᵦ + vᵢ in least squares (Curtis and Reid).
/// Unlike balancing norms, this has one answer whatever factors the blocks and matrices came with.
/// </summary>
internal static class BlockUnits
{
    private const int MaxSweeps = 100;

    /// <summary>The factor for each line that divides its block by its unit.</summary>
    public static double[] LineFactors(ReadOnlySpan<Term> terms, BlockPartition partition)
    {
        double[] units = Estimate(terms, partition), factors = new double[partition.Lines];
        for (int line = 0; line < factors.Length; line++)
        {
            factors[line] = partition.Block(line) < 0 ? 1 : double.Exp2(-units[partition.Block(line)] / 2);
        }

        return factors;
    }

    /// <summary>uᵦ, in powers of two.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Estimate(ReadOnlySpan<Term> terms, BlockPartition partition)
    {
        ReadOnlySpan<Part> parts = Measure(terms, partition);
        double[] units = new double[partition.Layout.Blocks], sums = new double[units.Length];
        int[] counts = new int[units.Length];
        foreach (ref readonly Part part in parts)
        {
            counts[part.Block]++;
        }

        double change = double.PositiveInfinity;
        for (int sweep = 0; sweep < MaxSweeps && change > SdpThresholds.SettledUnits; sweep++)
        {
            for (int start = 0, end = 0; start < parts.Length; start = end)
            {
                double total = 0;
                for (; end < parts.Length && parts[end].Matrix == parts[start].Matrix; end++)
                {
                    total += parts[end].Size - units[parts[end].Block];
                }

                double matrixUnit = total / (end - start);
                foreach (ref readonly Part part in parts[start..end])
                {
                    sums[part.Block] += part.Size - matrixUnit;
                }
            }

            change = 0;
            for (int block = 0; block < units.Length; block++)
            {
                double unit = sums[block] / counts[block];
                change = Math.Max(change, Math.Abs(unit - units[block]));
                (units[block], sums[block]) = (unit, 0);
            }
        }

        return units;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ReadOnlySpan<Part> Measure(ReadOnlySpan<Term> terms, BlockPartition partition)
    {
        Part[] parts = GC.AllocateUninitializedArray<Part>(terms.Length);
        int count = 0;
        for (int i = 0; i < terms.Length;)
        {
            int matrix = terms[i].Matrix, block = partition.Block(terms[i].Row);
            double largest = 0;
            for (; i < terms.Length && terms[i].Matrix == matrix && partition.Block(terms[i].Row) == block; i++)
            {
                largest = double.MaxNative(largest, Math.Abs(terms[i].Value));
            }

            parts[count++] = new Part(matrix, block, (float)Math.Log2(largest));
        }

        return parts.AsSpan(0, count);
    }

    /// <summary>One block of one matrix, with the logarithm of its largest entry.</summary>
    private readonly record struct Part(int Matrix, int Block, float Size);
}
