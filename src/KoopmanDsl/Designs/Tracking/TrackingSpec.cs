namespace KoopmanDsl;

/// <summary>What a <c>[TrackingDesign]</c> declares, as a value.</summary>
/// <param name="Lifting">The signals and their lifting.</param>
public sealed record TrackingSpec(LiftingSpec Lifting)
{
    /// <summary>The highest peak of the sensitivity, above 1. Lower is slower and more robust.</summary>
    public double MaxSensitivity { get; init; } = 1.6;

    /// <summary>How much sensor noise may move each input: the RMS of its moves over √2, as a share of its range.</summary>
    public double InputNoise { get; init; } = 0.02;

    /// <summary>The seconds in which a small step of a set point should settle to 2 %. Null is as fast as the other limits allow.</summary>
    public double? SettlingTime { get; init; }

    /// <summary>The seconds between samples.</summary>
    public double SampleTime { get; init; } = 1;

    /// <summary>The names of the outputs that get a set point. The others are only read. Null is all of them.</summary>
    public IReadOnlyList<string>? Controlled { get; init; }

    /// <summary>The seconds of lost readings after which the inputs go to their safe values. Null is the loop's settling time.</summary>
    public double? Timeout { get; init; }

    /// <summary>For how many samples after the present one a step takes the set points too, sample by sample.</summary>
    public int Preview { get; init; }
}
