namespace KoopmanDsl;

/// <summary>What a <c>[PidDesign]</c> declares, as a value.</summary>
/// <param name="Lifting">The signals and their lifting.</param>
public sealed record PidSpec(LiftingSpec Lifting)
{
    /// <summary>Whether the loops are PI loops.</summary>
    public bool NoDerivative { get; init; }

    /// <inheritdoc cref="TrackingSpec.MaxSensitivity"/>
    public double MaxSensitivity { get; init; } = 1.6;

    /// <inheritdoc cref="TrackingSpec.InputNoise"/>
    public double InputNoise { get; init; } = 0.02;

    /// <inheritdoc cref="TrackingSpec.SettlingTime"/>
    public double? SettlingTime { get; init; }

    /// <inheritdoc cref="TrackingSpec.SampleTime"/>
    public double SampleTime { get; init; } = 1;

    /// <inheritdoc cref="TrackingSpec.Controlled"/>
    public IReadOnlyList<string>? Controlled { get; init; }

    /// <inheritdoc cref="TrackingSpec.Timeout"/>
    public double? Timeout { get; init; }
}
