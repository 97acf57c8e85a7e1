namespace KoopmanDsl;

/// <summary>Declares a controller that follows set points and leaves no offset. The build tunes it, and checks its proof exactly.</summary>
/// <param name="lifting">A type of this project, marked <c>[Lifting]</c>, that has data.</param>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Struct, Inherited = false)]
public sealed class TrackingDesignAttribute(Type lifting) : Attribute
{
    /// <summary>The lifting whose model and data the design uses.</summary>
    public Type Lifting { get; } = lifting;

    /// <inheritdoc cref="TrackingSpec.MaxSensitivity"/>
    public double MaxSensitivity { get; set; } = 1.6;

    /// <inheritdoc cref="TrackingSpec.InputNoise"/>
    public double InputNoise { get; set; } = 0.02;

    /// <summary>
    /// The seconds in which a small step of a set point should settle to 2 %. Unset, it is as fast as the other limits allow.
    /// </summary>
    public double SettlingTime { get; set; } = double.NaN;

    /// <summary>The names of the outputs that get a set point. The others are only read. Unset, it is all of them.</summary>
    public string[]? Controlled { get; set; }

    /// <summary>The seconds of lost readings after which the inputs go to their safe values. Unset, the loop's settling time.</summary>
    public double Timeout { get; set; } = double.NaN;

    /// <inheritdoc cref="TrackingSpec.Preview"/>
    public int Preview { get; set; }
}
