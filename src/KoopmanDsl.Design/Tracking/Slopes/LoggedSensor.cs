using static KoopmanDsl.Design.Tracking.LawThresholds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>What its readings show of a sensor, with no model. Both figures are in the window's units, before any curve.</summary>
/// <param name="Quantum">The usual step between its levels, or 0 if the readings seldom repeat.</param>
/// <param name="Hiss">The deviation of its white noise, or 0 if that is no more than the rounding of the log's numbers.</param>
internal sealed record LoggedSensor(double Quantum, double Hiss)
{
    /// <summary>Of a smooth signal, so many differences leave next to nothing.</summary>
    private const int Differences = 6;

    /// <summary>The median size of those differences of unit white noise: 0.6745 times the root of 12 choose 6.</summary>
    private const double MedianDifference = 20.5;

    public static LoggedSensor Of(double[] readings, double scale) => new(Step(readings) / scale, WhiteNoise(readings) / scale);

    /// <summary>The noise to design for: that which was found, or more where a real sensor may well have more.</summary>
    /// <param name="found">What a model's residuals show.</param>
    /// <param name="span">Of the readings, before any curve.</param>
    /// <param name="stretch">The slope of the learned curve.</param>
    public double Noise(double found, double span, double stretch)
    {
        double least = LeastNoise * span * stretch, hiss = Hiss * stretch;
        bool isMeasured = QuietMargin * found >= least || (found < HissAgreement * hiss && hiss < HissAgreement * found);
        double noise = isMeasured ? Math.Max(found, Math.Min(QuietMargin * found, least)) : OrdinaryNoise * span * stretch;
        return Math.Max(noise, Flicker * Quantum * stretch);
    }

    private static double Step(double[] readings)
    {
        double[] levels = [.. readings.Distinct().Order()];
        return levels.Length < 2 || 3 * levels.Length > readings.Length
            ? 0
            : levels.Zip(levels.Skip(1), (a, b) => b - a).Order().ElementAt(levels.Length / 4);
    }

    private static double WhiteNoise(double[] readings)
    {
        double[] rest = readings;
        for (int order = 0; order < Differences; order++)
        {
            rest = [.. rest.Zip(rest.Skip(1), (a, b) => b - a)];
        }

        double noise = rest.Select(Math.Abs).Order().ElementAtOrDefault(rest.Length / 2) / MedianDifference;
        return noise > LastDigit(readings) ? noise : 0;
    }

    /// <summary>The largest power of ten of which the larger readings are all multiples, down to what single precision holds.</summary>
    private static double LastDigit(double[] readings)
    {
        double[] larger = [.. readings.OrderByDescending(Math.Abs).Take(DigitSamples)];
        double finest = SingleRounding * Math.Abs(larger[0]), digit = Math.Pow(10, Math.Ceiling(Math.Log10(Math.Abs(larger[0]))));
        while (digit > finest && larger.Any(value => Math.Abs(Math.IEEERemainder(value, digit)) > SingleRounding * digit))
        {
            digit /= 10;
        }

        return Math.Max(digit, finest);
    }
}
