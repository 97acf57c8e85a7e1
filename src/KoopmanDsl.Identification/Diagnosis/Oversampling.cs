using KoopmanDsl.Logs;
using KoopmanDsl.Optimization.Matrices;
using static KoopmanDsl.Identification.Diagnosis.DiagnosisThresholds;

namespace KoopmanDsl.Identification.Diagnosis;

/// <summary>Finds samples that are so close that their differences are noise, which biases a one-step fit towards a fast plant.</summary>
internal static class Oversampling
{
    /// <summary>The stride that leaves every output about a dozen samples to its time scale, or null if none is needed.</summary>
    public static int? Stride(LongestRun run)
    {
        int[] lags = [.. run.Signals[run.Inputs..].Select(TimeScale)];
        return lags.Min() >= SlowestLag
            && run.Signals[run.Inputs..].Any(output => MeanSquareStep(output, 4) < 2 * MeanSquareStep(output, 1))
            ? (int)RoundNumbers.Near(lags.Min() / (double)SamplesPerLag, lags.Min() / (double)SamplesPerLag)
            : null;
    }

    public static string? Describe(LongestRun run, int every) => Stride(run) is { } stride
        ? "The log is oversampled: from one sample to the next the outputs change by little but noise, "
            + "and a fit takes the plant for faster than it is. "
            + Invariant($"Set Every = {stride * every} (--every {stride * every}), with a sample time {stride} times as long, ")
            + "or Automatic = true on the lifting, which finds a pole for the window."
        : null;

    // The lag at which a signal's correlation with itself has fallen to a half, or 0 if the run is too short to show that.
    private static int TimeScale(double[] signal)
    {
        double variance = VectorOps.Dot(signal, signal) / signal.Length;
        int lag = 1;
        while (lag < signal.Length / 10 && MeanSquareStep(signal, lag) < variance)
        {
            lag += 1 + (lag / 8);
        }

        return lag;
    }

    private static double MeanSquareStep(double[] signal, int lag)
    {
        ReadOnlySpan<double> early = signal.AsSpan(0, signal.Length - lag), late = signal.AsSpan(lag);
        return (VectorOps.Dot(early, early) + VectorOps.Dot(late, late) - (2 * VectorOps.Dot(early, late))) / early.Length;
    }
}
