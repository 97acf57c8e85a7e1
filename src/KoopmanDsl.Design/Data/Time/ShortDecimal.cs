namespace KoopmanDsl.Design;

/// <summary>Turns an estimate into the number that somebody most likely set: 3 for 3.002, and 40 for 39.999.</summary>
internal static class ShortDecimal
{
    /// <summary>The decimal of fewest digits within a tolerance of a value.</summary>
    public static double Near(double value, double tolerance) => Enumerable.Range(0, 16)
        .Select(digits => RoundNumbers.Near(value, Math.Abs(value) * Math.Pow(10, -digits)))
        .FirstOrDefault(rounded => Math.Abs(rounded - value) <= tolerance, value);
}
