namespace KoopmanDsl;

/// <summary>What an <c>[SosDesign]</c> declares, as a value.</summary>
/// <param name="Lifting">The signals and their lifting.</param>
public sealed partial record DesignSpec(LiftingSpec Lifting)
{
    /// <summary>Which program designs the controller.</summary>
    public DesignMethod Method { get; init; }

    /// <summary>λ in V⁺ ≤ λ²V, between 0 and 1. Null leaves it to the design.</summary>
    public double? DecayRate { get; init; }
}
