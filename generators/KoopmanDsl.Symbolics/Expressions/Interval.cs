namespace KoopmanDsl.Symbolics.Expressions;

/// <summary>The reals from <paramref name="Low"/> to <paramref name="High"/>. Every operation rounds outward.</summary>
internal readonly record struct Interval(double Low, double High)
{
    // At least eight units in the last place, which also covers the error of the platform's elementary functions.
    private const double Slack = 2e-15;

    /// <summary>Also the result where a function may be undefined.</summary>
    public static Interval Entire { get; } = new(double.NegativeInfinity, double.PositiveInfinity);

    public double Magnitude => Math.Max(Math.Abs(Low), Math.Abs(High));

    /// <summary>An interval that holds the true values of which these are the rounded ones.</summary>
    public static Interval Around(params double[] values)
    {
        (double low, double high) = (values.Min(), values.Max());
        return values.Any(value => double.IsNaN(value) || double.IsInfinity(value))
            ? Entire
            : new(low - (Math.Abs(low) * Slack) - double.Epsilon, high + (Math.Abs(high) * Slack) + double.Epsilon);
    }

    public static Interval operator +(Interval x, Interval y) => Around(x.Low + y.Low, x.High + y.High);

    public static Interval operator -(Interval x) => new(-x.High, -x.Low);

    public static Interval operator *(Interval x, Interval y) => x.AtCorners(y, (a, b) => a * b);

    public static Interval operator /(Interval x, Interval y) => y.Contains(0) ? Entire : x.AtCorners(y, (a, b) => a / b);

    public bool Contains(double value) => Low <= value && value <= High;

    public Interval Hull(Interval other) => new(Math.Min(Low, other.Low), Math.Max(High, other.High));

    public Interval Abs() => new(Contains(0) ? 0 : Math.Min(Math.Abs(Low), Math.Abs(High)), Magnitude);

    public Interval Square()
    {
        Interval square = Abs() * Abs();
        return square with { Low = Math.Max(0, square.Low) };
    }

    /// <summary>The range of a function that is monotonic in each argument.</summary>
    public Interval AtCorners(Interval other, Func<double, double, double> function) =>
        Around(function(Low, other.Low), function(Low, other.High), function(High, other.Low), function(High, other.High));

    /// <summary>Whether offset + k·period may lie inside, for some whole k. In doubt it does.</summary>
    public bool MayHit(double offset, double period) =>
        Magnitude > 1e6 || Math.Ceiling(((Low - offset) / period) - 1e-9) <= Math.Floor(((High - offset) / period) + 1e-9);
}
