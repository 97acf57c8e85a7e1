namespace KoopmanDsl;

/// <summary>A signal's name, range and operating point, in the user's units.</summary>
/// <param name="Name">The name.</param>
/// <param name="Min">The lowest permitted value.</param>
/// <param name="Max">The highest permitted value.</param>
/// <param name="Nominal">The value at the operating point.</param>
public sealed record Signal(string Name, double Min, double Max, double Nominal)
{
    /// <summary>A signal whose operating point is the middle of its range.</summary>
    public Signal(string name, double min, double max)
        : this(name, min, max, (min / 2) + (max / 2))
    {
    }

    /// <summary>The whole samples before an input or a disturbance acts. Null is 0, or in an automatic lifting is chosen.</summary>
    public int? DeadTime { get; init; }

    /// <summary>Where an input goes when readings have been lost for the design's timeout. With null it holds.</summary>
    public double? Safe { get; init; }

    /// <summary>An output's reading wraps round after so much, as an angle does after 360 degrees. Null does not wrap.</summary>
    public double? Period { get; init; }

    /// <summary>A reading of an output or a disturbance below this is a lost one.</summary>
    public double? ValidMin { get; init; }

    /// <summary>A reading of an output or a disturbance above this is a lost one.</summary>
    public double? ValidMax { get; init; }

    /// <summary>An input's fastest change, in its unit a second. Null is any.</summary>
    public double? Rate { get; init; }

    /// <summary>Where an input should rest, as far as limits and set points allow.</summary>
    public double? Prefer { get; init; }

    /// <summary>A tracking design keeps an output above this, as far as its model can foresee, even at the cost of a set point.</summary>
    public double? KeepAbove { get; init; }

    /// <summary>A tracking design keeps an output below this, as far as its model can foresee, even at the cost of a set point.</summary>
    public double? KeepBelow { get; init; }
}
