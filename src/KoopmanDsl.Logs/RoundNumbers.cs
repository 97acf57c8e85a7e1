using System.Globalization;

namespace KoopmanDsl.Logs;

/// <summary>Turns an estimate into a number that somebody would have typed.</summary>
internal static class RoundNumbers
{
    /// <summary>The decimal of fewest digits within a tolerance of a value: 3 for 3.002, and 40 for 39.999.</summary>
    public static double Shortest(double value, double tolerance) => Enumerable.Range(0, 16)
        .Select(digits => Near(value, Math.Abs(value) * Math.Pow(10, -digits)))
        .FirstOrDefault(rounded => Math.Abs(rounded - value) <= tolerance, value);

    /// <summary>A short decimal within a tolerance of a value.</summary>
    public static double Near(double value, double tolerance)
    {
        double step = Step(tolerance), rounded = Math.Round(value / step) * step;
        return Math.Abs(value) < 1e14 * step
            ? double.Parse(rounded.ToString("G15", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) + 0.0
            : value;
    }

    public static double Step(double most) => Math.Pow(10, Math.Floor(Math.Log10(most) + 1e-9));
}
