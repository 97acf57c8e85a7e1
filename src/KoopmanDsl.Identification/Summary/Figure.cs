using MathNet.Numerics.Statistics;

namespace KoopmanDsl.Identification.Summary;

/// <summary>A figure, with the least and the most that the data allow. An end is infinite where they set no bound.</summary>
internal readonly record struct Figure(double Value, double Low, double High)
{
    public static Figure Unknown { get; } = new(double.NaN, double.NaN, double.NaN);

    public bool HasKnownSign => Low > 0 || High < 0;

    /// <summary>The ratio of the larger end to the smaller.</summary>
    public double Ratio => HasKnownSign ? Math.Max(High / Low, Low / High) : double.PositiveInfinity;

    /// <summary>The first of some values, and the range of all.</summary>
    public static Figure Of(IEnumerable<double> values) => values.ToArray() is [var first, ..] all && !double.IsNaN(first)
        ? new(first, all.Where(value => !double.IsNaN(value)).Min(), all.Max())
        : Unknown;

    /// <summary>The jackknife's range, from refits that each lack a part of the data. It is in ratios if they agree in sign.</summary>
    public static Figure OfRefits(double value, double[] refits)
    {
        (Figure spanned, double[] finite) = (Of([value, .. refits]), [.. refits.Where(double.IsFinite)]);
        if (finite.Length < 2 || !double.IsFinite(value))
        {
            return spanned;
        }

        double Reach(IEnumerable<double> values) => SummaryThresholds.RefitReach * values.PopulationStandardDeviation();
        double ratio = spanned.HasKnownSign ? Math.Exp(Reach(finite.Select(refit => Math.Log(Math.Abs(refit))))) : 1;
        double reach = spanned.HasKnownSign ? 0 : Reach(finite);
        return Of([value, (value * ratio) + reach, (value / ratio) - reach, spanned.Low, spanned.High]);
    }

    /// <summary>With a range that is wider by a share of each end.</summary>
    public Figure Doubted(double share) => new(Value, Low * (1 + (Low < 0 ? share : -share)), High * (1 + (High > 0 ? share : -share)));

    public Figure Widened(double by) => new(Value, Low - by, High + by);

    public Figure Shifted(double by) => new(Value + by, Low + by, High + by);

    /// <summary>With no bound on its size.</summary>
    public Figure Unbounded() => Value < 0 ? this with { Low = double.NegativeInfinity } : this with { High = double.PositiveInfinity };

    /// <summary>A duration in samples, as one in the user's units.</summary>
    public Figure Lasting(double sampleTime) => new(Value * sampleTime, Math.Max(Low, 0) * sampleTime, High * sampleTime);
}
