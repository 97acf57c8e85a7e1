using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Model.Designs;

/// <summary>Rounds to numbers that a float holds exactly. One that is too large for a float becomes infinite.</summary>
internal static class SinglePrecision
{
    public static double ToSingle(this double value) => (float)value;

    public static double[] ToSingle(this IEnumerable<double> values) => [.. values.Select(ToSingle)];

    public static double[][] ToSingle(this double[][] rows) => [.. rows.Select(row => row.ToSingle())];

    public static Polynomial ToSingle(this Polynomial polynomial) =>
        new(polynomial.Terms.Select(term => (term.Monomial, term.Coefficient.ToSingle())));

    /// <summary>The nearest float that does not lie beyond the value, as seen from a point inside a range that the value ends.</summary>
    public static double ToSingleTowards(this double value, double inside)
    {
        float nearest = (float)value;
        bool isBeyond = inside < value ? nearest > value : nearest < value;

        // Neighbouring floats of one sign have neighbouring bits.
        int bits = BitConverter.ToInt32(BitConverter.GetBytes(nearest), 0) + (Math.Abs(nearest) > Math.Abs(value) ? -1 : 1);
        return isBeyond ? BitConverter.ToSingle(BitConverter.GetBytes(bits), 0) : nearest;
    }

    /// <summary>Limits move inwards, so that the rounded controller keeps the declared ones.</summary>
    public static LiftingDeclaration ToSingle(this LiftingDeclaration lifting) => lifting with
    {
        System = lifting.System.WithEachSignal(signal =>
        {
            (double min, double max) = (signal.Min.ToSingleTowards(signal.Max), signal.Max.ToSingleTowards(signal.Min));
            double Inside(double value) => Math.Min(Math.Max(value.ToSingle(), min), max);
            return signal with
            {
                Min = min,
                Max = max,
                Nominal = Inside(signal.Nominal),
                Safe = signal.Safe is { } safe ? Inside(safe) : null,
                Period = signal.Period?.ToSingle(),
                ValidMin = signal.ValidMin?.ToSingle(),
                ValidMax = signal.ValidMax?.ToSingle(),
            };
        }),
    };
}
