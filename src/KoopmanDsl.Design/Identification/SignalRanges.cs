namespace KoopmanDsl.Design;

/// <summary>A signal's range, seen from its operating point.</summary>
internal static class SignalRanges
{
    /// <summary>The distance to the nearer end of the range.</summary>
    public static double Room(this Signal signal) => Math.Min(signal.Max - signal.Nominal, signal.Nominal - signal.Min);

    /// <summary>The distance to the farther end of the range.</summary>
    public static double Reach(this Signal signal) => Math.Max(signal.Max - signal.Nominal, signal.Nominal - signal.Min);

    /// <summary>The deviation nearest to this one inside the range, or 0 for a NaN.</summary>
    public static double ClampDeviation(this Signal signal, double deviation) =>
        double.IsNaN(deviation) ? 0 : Math.Clamp(deviation, signal.Min - signal.Nominal, signal.Max - signal.Nominal);
}
