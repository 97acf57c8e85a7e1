namespace KoopmanDsl;

/// <summary>Declares a controller that the build designs by a sum-of-squares program, and whose proof it checks exactly.</summary>
/// <param name="lifting">A type of this project, marked <c>[Lifting]</c>, that has data.</param>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Struct, Inherited = false)]
public sealed partial class SosDesignAttribute(Type lifting) : Attribute
{
    /// <summary>The lifting whose data the design uses.</summary>
    public Type Lifting { get; } = lifting;

    /// <inheritdoc cref="DesignSpec.Method"/>
    public DesignMethod Method { get; set; }

    /// <summary>λ in V⁺ ≤ λ²V, between 0 and 1. Unset, the design chooses it.</summary>
    public double DecayRate { get; set; } = double.NaN;

    /// <inheritdoc cref="DesignSpec.UsesPresentReading"/>
    public bool UsesPresentReading { get; set; }

    /// <summary>The highest degree that the law may have: 1 keeps it linear. Unset, that of the model.</summary>
    public int MaxLawDegree { get; set; }

    /// <summary>The seconds of lost readings after which the inputs go to their safe values. Unset, the loop's settling time.</summary>
    public double Timeout { get; set; } = double.NaN;
}
