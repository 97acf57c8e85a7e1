using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Model.Processes;

/// <summary>The learned observable z = g(y): straight lines between the points of a table, and the outer two continued for ever.</summary>
/// <param name="Readings">The scaled readings y, strictly rising.</param>
/// <param name="Values">z at each, strictly rising. So g⁻¹ is the same table with its columns exchanged.</param>
internal sealed record OutputCurve(EquatableArray<double> Readings, EquatableArray<double> Values)
{
    public const int MostPoints = 257;

    public bool IsRising => Readings.Count >= 2 && Readings.Count == Values.Count && Rises(Readings) && Rises(Values);

    public static OutputCurve FromJson(Json json)
    {
        int points = json["readings"].Items.Count;
        var curve = new OutputCurve([.. json["readings"].AsNumbers(points)], [.. json["values"].AsNumbers(points)]);
        return points <= MostPoints && curve.IsRising
            ? curve
            : throw new FormatException($"a signal's curve is not a rising table of 2 to {MostPoints} points");
    }

    public Json ToJson() => Json.Object(("readings", Json.Array(Readings)), ("values", Json.Array(Values)));

    public double Apply(double reading) => Interpolate(Readings.AsSpan(), Values.AsSpan(), reading);

    public double Invert(double value) => Interpolate(Values.AsSpan(), Readings.AsSpan(), value);

    /// <summary>g′.</summary>
    public double Slope(double reading)
    {
        ReadOnlySpan<double> readings = Readings.AsSpan(), values = Values.AsSpan();
        int i = Segment(readings, reading);
        return (values[i + 1] - values[i]) / (readings[i + 1] - readings[i]);
    }

    private static bool Rises(EquatableArray<double> points) => Enumerable.Range(1, points.Count - 1).All(i => points[i - 1] < points[i]);

    private static double Interpolate(ReadOnlySpan<double> from, ReadOnlySpan<double> to, double x)
    {
        int i = Segment(from, x);
        return to[i] + ((x - from[i]) * (to[i + 1] - to[i]) / (from[i + 1] - from[i]));
    }

    /// <summary>The last segment that starts at or below x, or else the first.</summary>
    private static int Segment(ReadOnlySpan<double> points, double x)
    {
        int low = 0, high = points.Length - 1;
        while (high - low > 1)
        {
            int middle = (low + high) / 2;
            (low, high) = points[middle] <= x ? (middle, high) : (low, middle);
        }

        return low;
    }
}
