namespace KoopmanDsl;

/// <summary>Declares the dictionary Ψ over a window of a system's signals and, with data, the surrogate fitted in it.</summary>
/// <param name="system">A type marked <c>[KoopmanSystem]</c>.</param>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Struct, Inherited = false)]
public sealed class LiftingAttribute(Type system) : Attribute
{
    /// <summary>The system whose signals are lifted.</summary>
    public Type System { get; } = system;

    /// <inheritdoc cref="LiftingSpec.Delay"/>
    public int Delay { get; set; } = 1;

    /// <inheritdoc cref="LiftingSpec.Degree"/>
    public int Degree { get; set; } = 1;

    /// <inheritdoc cref="LiftingSpec.RadialBases"/>
    public int RadialBases { get; set; }

    /// <inheritdoc cref="LiftingSpec.FourierFeatures"/>
    public int FourierFeatures { get; set; }

    /// <inheritdoc cref="LiftingSpec.FeatureWidth"/>
    public double FeatureWidth { get; set; } = 1;

    /// <inheritdoc cref="LiftingSpec.Model"/>
    public SurrogateModel Model { get; set; }

    /// <inheritdoc cref="LiftingSpec.Coordinates"/>
    public Coordinates Coordinates { get; set; }

    /// <inheritdoc cref="LiftingSpec.Ridge"/>
    public double Ridge { get; set; }

    /// <inheritdoc cref="LiftingSpec.Terms"/>
    public int Terms { get; set; }

    /// <inheritdoc cref="LiftingSpec.Horizon"/>
    public int Horizon { get; set; } = 1;

    /// <summary>The pole of the window's filter, from 0 to below 1. Unset, it is 0, or in an automatic lifting is chosen.</summary>
    public double Pole { get; set; }

    /// <inheritdoc cref="LiftingSpec.Automatic"/>
    public bool Automatic { get; set; }
}
