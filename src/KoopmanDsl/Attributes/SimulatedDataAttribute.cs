namespace KoopmanDsl;

/// <summary>Gives a lifting data simulated from its system's equations, from uniform states and inputs in their ranges.</summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Struct, Inherited = false)]
public sealed class SimulatedDataAttribute : Attribute
{
    /// <summary>The number of runs.</summary>
    public int Episodes { get; set; } = 1000;

    /// <summary>The samples in each run. Unset, it is <c>Delay</c> + 1, which gives one window.</summary>
    public int Length { get; set; }

    /// <summary>The seed. It gives the same draws on every platform.</summary>
    public int Seed { get; set; }

    /// <summary>The bound of the uniform noise that is added to each output.</summary>
    public double Noise { get; set; }
}
