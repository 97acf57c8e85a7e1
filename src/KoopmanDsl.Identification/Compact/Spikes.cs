using static KoopmanDsl.Identification.Compact.CompactThresholds;

namespace KoopmanDsl.Identification.Compact;

/// <summary>Takes a few wild readings out of a log, which least squares would chase.</summary>
internal static class Spikes
{
    /// <summary>A spike may last so many samples.</summary>
    private const int Reach = 3;

    /// <summary>The readings, with each spike replaced by the median of its neighbours. A step, however sharp, is its own median.</summary>
    public static double[] Removed(double[] readings, IReadOnlyList<(int Start, int Length)> episodes)
    {
        double[] medians = [.. readings];
        List<double> moves = [];
        foreach ((int start, int length) in episodes.Where(episode => episode.Length > 2 * Reach))
        {
            for (int row = start; row < start + length; row++)
            {
                int reach = Math.Min(Reach, Math.Min(row - start, start + length - 1 - row));
                medians[row] = Median(readings.AsSpan(row - reach, (2 * reach) + 1));
                moves.Add(row > start ? Math.Abs(readings[row] - readings[row - 1]) : 0);
            }

            // Tukey's rule for the ends, which lets a steep start pass.
            foreach ((int end, int inwards) in ((int, int)[])[(start, 1), (start + length - 1, -1)])
            {
                double next = medians[end + inwards];
                medians[end] = Median([readings[end], next, (3 * next) - (2 * medians[end + (2 * inwards)])]);
            }
        }

        // A coarse sensor mostly stands still, and its smallest move is no spike.
        double[] sorted = [.. moves.Where(move => move > 0).Order()];
        if (sorted.Length < LeastRows)
        {
            return readings;
        }

        double limit = SpikeMoves * sorted[(int)Math.Max((LargeMove * moves.Count) - (moves.Count - sorted.Length), sorted.Length / 2)];
        limit = Math.Max(limit, LeastSpike * (medians.Max() - medians.Min()));
        bool IsSpike(int row) => Math.Abs(readings[row] - medians[row]) > limit;
        int count = Enumerable.Range(0, readings.Length).Count(IsSpike);
        return count > Math.Max(MostSpikes * readings.Length, Reach)
            ? readings
            : [.. readings.Select((reading, row) => IsSpike(row) ? medians[row] : reading)];
    }

    private static double Median(ReadOnlySpan<double> values)
    {
        Span<double> sorted = stackalloc double[values.Length];
        values.CopyTo(sorted);
        sorted.Sort();
        return sorted[values.Length / 2];
    }
}
