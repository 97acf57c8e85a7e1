using System.Globalization;

namespace KoopmanDsl.Design;

/// <summary>
/// Numbers that are short enough to write in an attribute. The search judges these, so what is pasted is what was ranked.
/// </summary>
internal static class RoundNumbers
{
    /// <summary>A signal whose range is widened to round numbers and, unless it is fixed, whose nominal is rounded too.</summary>
    public static Signal Rounded(this Signal signal, bool isNominalFixed)
    {
        double width = signal.Max - signal.Min;
        double nominal = isNominalFixed ? signal.Nominal : Near(signal.Nominal, 1e-4 * width);
        double step = Step(width / 20);
        (double min, double max) = (Near(Math.Floor(signal.Min / step) * step, step), Near(Math.Ceiling(signal.Max / step) * step, step));
        return new(signal.Name, Math.Min(min, nominal), Math.Max(max, nominal), nominal);
    }

    /// <summary>A short decimal within a tolerance of a value.</summary>
    public static double Near(double value, double tolerance)
    {
        double step = Step(tolerance), rounded = Math.Round(value / step) * step;
        return Math.Abs(value) < 1e14 * step
            ? double.Parse(rounded.ToString("G15", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) + 0.0
            : value;
    }

    private static double Step(double most) => Math.Pow(10, Math.Floor(Math.Log10(most) + 1e-9));
}
