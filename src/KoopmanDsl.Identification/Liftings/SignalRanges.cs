using KoopmanDsl.Identification.Prediction;
using KoopmanDsl.Logs;

namespace KoopmanDsl.Identification.Liftings;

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

    /// <summary>A signal whose range is widened to round numbers and, unless it is fixed, whose nominal is rounded too.</summary>
    public static Signal Rounded(this Signal signal, bool isNominalFixed)
    {
        double width = signal.Max - signal.Min;
        double nominal = isNominalFixed ? signal.Nominal : RoundNumbers.Near(signal.Nominal, FitThresholds.NominalDigits * width);
        double step = RoundNumbers.Step(width / 20);
        double min = RoundNumbers.Near(Math.Floor(signal.Min / step) * step, step);
        double max = RoundNumbers.Near(Math.Ceiling(signal.Max / step) * step, step);
        return new(signal.Name, Math.Min(min, nominal), Math.Max(max, nominal), nominal);
    }
}
