namespace KoopmanDsl;

/// <summary>What an <c>[SosDesign]</c> declares, as a value.</summary>
/// <param name="Lifting">The signals and their lifting.</param>
public sealed partial record DesignSpec(LiftingSpec Lifting)
{
    /// <summary>Which program designs the controller.</summary>
    public DesignMethod Method { get; init; }

    /// <summary>λ in V⁺ ≤ λ²V, between 0 and 1. Null leaves it to the design.</summary>
    public double? DecayRate { get; init; }

    /// <summary>
    /// Whether the window ends with the reading that <c>Step</c> has just been given, and not one sample before.
    /// The plant's outputs must not answer its inputs within the sample.
    /// </summary>
    public bool UsesPresentReading { get; init; }

    /// <summary>The highest degree that the law may have: 1 keeps it linear. Null allows that of the model.</summary>
    public int? MaxLawDegree { get; init; }

    /// <summary>The seconds of lost readings after which the inputs go to their safe values. Null is the loop's settling time.</summary>
    public double? Timeout { get; init; }

    /// <summary>The seconds between samples. Only <see cref="Timeout"/> depends on it.</summary>
    public double SampleTime { get; init; } = 1;
}
