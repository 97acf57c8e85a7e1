using System.Globalization;
using KoopmanDsl.Optimization.Dense;

namespace KoopmanDsl.Optimization.Sdp;

/// <summary>A problem that <see cref="InteriorPointSolver"/> refuses for its size.</summary>
internal sealed class SdpTooLargeException(string message) : Exception(message);

/// <summary>What <see cref="InteriorPointSolver"/> would allocate, from a problem's sizes alone.</summary>
internal static class SdpMemory
{
    /// <summary>Block-diagonal matrices held at once: the iterate, its factors, directions, snapshots and scratch space.</summary>
    private const int Matrices = 27;

    /// <summary>Sorted and scaled copies of an entry, and its share of the dense rows.</summary>
    private const int BytesPerEntry = 128;

    /// <summary>The machine's memory, or the limit of the container.</summary>
    public static double AvailableBytes => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>An upper estimate in bytes.</summary>
    public static double Estimate(long variables, IReadOnlyList<int> blockSizes, long entries)
    {
        double rows = 0, largest = 0;
        foreach (int size in blockSizes)
        {
            rows += Math.Abs((double)size);
            largest = Math.Max(largest, size);
        }

        // Only one triangle is ever touched, which leaves room for that of a factor in single precision.
        double schur = variables * (variables + 5.0 * PackedProduct.PanelDepth);
        double threads = Processor.Default.Threads * 4 * largest * (largest + PackedProduct.PanelDepth);
        return sizeof(double) * (schur + Matrices * Numbers(blockSizes) + threads + 8 * rows) + (double)BytesPerEntry * entries;
    }

    /// <exception cref="SdpTooLargeException">The estimate exceeds the memory, or the blocks cannot be indexed.</exception>
    public static void EnsureFits(long variables, IReadOnlyList<int> blockSizes, long entries)
    {
        const double Gigabyte = 1e9;
        double needed = Estimate(variables, blockSizes, entries), available = AvailableBytes;
        if (needed > available)
        {
            throw new SdpTooLargeException(string.Create(
                CultureInfo.InvariantCulture,
                $"The semidefinite program has {variables:N0} variables and {Numbers(blockSizes):N0} numbers in its blocks. "
                + $"Solving it needs about {needed / Gigabyte:N1} GB, and this machine has {available / Gigabyte:N1} GB. "
                + $"Use fewer variables or smaller blocks."));
        }

        if (Numbers(blockSizes) > Array.MaxLength)
        {
            throw new SdpTooLargeException("The blocks of the semidefinite program hold more than 2³¹ numbers. Use smaller blocks.");
        }
    }

    private static double Numbers(IReadOnlyList<int> blockSizes)
    {
        double numbers = 0;
        foreach (int size in blockSizes)
        {
            numbers += size < 0 ? -(double)size : (double)size * size;
        }

        return numbers;
    }
}
