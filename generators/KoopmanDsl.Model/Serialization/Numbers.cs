using System.Globalization;

namespace KoopmanDsl.Model.Serialization;

/// <summary>Numbers as text, the same in every culture.</summary>
internal static class Numbers
{
    public static bool IsFinite(double value) => !double.IsNaN(value) && !double.IsInfinity(value);

    /// <summary>The shortest text that reads back as this very value.</summary>
    public static string Format(double value)
    {
        // On .NET Framework, where Visual Studio may run the generator, "R" does not always read back.
        string text = value.ToString("R", CultureInfo.InvariantCulture);
        return !IsFinite(value) || (TryParse(text, out double read) && read == value)
            ? text
            : value.ToString("G17", CultureInfo.InvariantCulture);
    }

    public static bool TryParse(string text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && IsFinite(value);
}
