using System.Globalization;

namespace KoopmanDsl.Verification;

/// <summary>Prints the figures of a proof.</summary>
internal static class Bounds
{
    /// <summary>
    /// A positive number rounded up to so many significant digits, so that a printed bound is never better than the proven one.
    /// </summary>
    public static string Above(double value, int digits = 3) => Rounded(value, digits, Math.Ceiling);

    public static string Below(double value, int digits = 3) => Rounded(value, digits, Math.Floor);

    public static string Percent(double share) => (100 * share).ToString("G3", CultureInfo.InvariantCulture) + "%";

    /// <summary>λ², with enough digits to tell it from 1.</summary>
    public static string Factor(double decayRate) =>
        Above(decayRate * decayRate, Math.Min(15, 2 - (int)Math.Log10(1 - (decayRate * decayRate)) + 1));

    /// <summary>What differs once G is scaled up and the rate is slower.</summary>
    public static string Weaker(double scale, double decayRate) =>
        $"the region is {Above(100 * (scale - 1), 2)}% narrower, V shrinks by the factor {Factor(decayRate)}";

    public static string HalfLife(double decayRate)
    {
        double samples = Math.Ceiling(Math.Log(0.5) / (2 * Math.Log(decayRate)));
        return samples > 1 ? Invariant($"at least halves every {samples} samples") : "at least halves every sample";
    }

    private static string Rounded(double value, int digits, Func<double, double> round)
    {
        double unit = Math.Pow(10, Math.Floor(Math.Log10(value)) + 1 - digits);
        double rounded = double.IsNormal(unit) ? round(value / unit) * unit : value;
        return rounded.ToString($"G{digits}", CultureInfo.InvariantCulture);
    }
}
