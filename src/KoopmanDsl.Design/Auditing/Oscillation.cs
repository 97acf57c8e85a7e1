using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.Statistics;
using static KoopmanDsl.Design.Auditing.AuditThresholds;

namespace KoopmanDsl.Design.Auditing;

/// <summary>A swing that keeps its beat. Noise and ringing that dies away forget their phase, and it does not.</summary>
/// <param name="Period">In samples.</param>
/// <param name="Amplitude">That of a sine of the same power.</param>
internal sealed record Oscillation(double Period, double Amplitude)
{
    /// <summary>The largest in any part of an unbroken series, which is looked at in means over so many rows.</summary>
    public static Oscillation? In(IEnumerable<double> series, int block) =>
        series.Chunk(block).Select(rows => rows.Average()).Chunk(MostBlocks).Select(Of).OfType<Oscillation>()
            .Select(found => found with { Period = found.Period * block }).MaxBy(found => found.Amplitude);

    private static Oscillation? Of(double[] values)
    {
        double mean = values.Average();
        double[] x = [.. values.Select(value => value - mean)];
        double Correlation(int lag) => VectorOps.Dot(x.AsSpan(lag), x.AsSpan(0, x.Length - lag))
            / Math.Sqrt(VectorOps.SquaredNorm(x.AsSpan(lag)) * VectorOps.SquaredNorm(x.AsSpan(0, x.Length - lag)));
        double[] correlations = [.. Enumerable.Range(0, (x.Length / Cycles) + 1).Select(Correlation)];

        // The first trough, and the crest that follows it.
        (int Index, double Item)[] after = [.. correlations.Index().SkipWhile(lag => lag.Item >= 0)];
        (int Index, double Item)[] trough = [.. after.TakeWhile(lag => lag.Item < 0)];
        (int Index, double Item)[] crest = [.. after.Skip(trough.Length).TakeWhile(lag => lag.Item >= 0)];
        return crest.Length > 0 && crest.MaxBy(lag => lag.Item) is var (period, height)
            && height > Correlated && trough.Min(lag => lag.Item) < -Correlated
            ? new(period, Math.Sqrt(2 * height) * x.RootMeanSquare())
            : null;
    }
}
