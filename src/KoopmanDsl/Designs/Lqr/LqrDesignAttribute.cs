namespace KoopmanDsl;

/// <summary>Declares a linear-quadratic regulator on the linear surrogate. It is a baseline, and has no certificate.</summary>
/// <param name="lifting">A type of this project, marked <c>[Lifting]</c>, that has data.</param>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Struct, Inherited = false)]
public sealed class LqrDesignAttribute(Type lifting) : Attribute
{
    /// <summary>The lifting whose data the design uses.</summary>
    public Type Lifting { get; } = lifting;

    /// <summary>The weight of ‖Ψ‖² in the cost.</summary>
    public double Q { get; set; } = 1;

    /// <summary>The weight of ‖u‖² in the cost.</summary>
    public double R { get; set; } = 1;

    /// <summary>The seconds of lost readings after which the inputs go to their safe values. Unset, the loop's settling time.</summary>
    public double Timeout { get; set; } = double.NaN;
}
