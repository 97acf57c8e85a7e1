using System.Globalization;
using KoopmanDsl.Cli.Terminal;

namespace KoopmanDsl.Cli.Modelling;

/// <summary>Reads <c>--limits a=0:100,b=1:5</c>.</summary>
internal static class LimitsFlag
{
    /// <exception cref="UsageException">An item is not a name with a lower and a higher number.</exception>
    public static Signal[] Parse(string? text) => [.. Flags.List(text).Select(Item)];

    private static Signal Item(string item)
    {
        int equals = item.LastIndexOf('=');
        return equals > 0 && item[(equals + 1)..].Split(':').Select(Number).ToArray() is [{ } min, { } max] && min < max
            ? new(item[..equals].Trim(), min, max)
            : throw new UsageException(
                $"--limits has '{PlainText.OneLine(item)}'. Write each as name=low:high, with low below high, such as valve=0:100.");
    }

    private static double? Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double x) && double.IsFinite(x) ? x : null;
}
