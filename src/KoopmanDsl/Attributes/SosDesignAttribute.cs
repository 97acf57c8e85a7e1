namespace KoopmanDsl;

/// <summary>Declares a controller that the build designs by a sum-of-squares program, and whose proof it checks exactly.</summary>
/// <param name="lifting">A type of this project, marked <c>[Lifting]</c>, that has data.</param>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Struct, Inherited = false)]
public sealed class SosDesignAttribute(Type lifting) : Attribute
{
    /// <summary>The lifting whose data the design uses.</summary>
    public Type Lifting { get; } = lifting;

    /// <inheritdoc cref="DesignSpec.Method"/>
    public DesignMethod Method { get; set; }

    /// <summary>λ in V⁺ ≤ λ²V, between 0 and 1. Unset, the design chooses it.</summary>
    public double DecayRate { get; set; } = double.NaN;

    /// <inheritdoc cref="DesignSpec.Alpha"/>
    public int Alpha { get; set; } = 1;

    /// <inheritdoc cref="DesignSpec.Beta"/>
    public int Beta { get; set; } = 1;

    /// <inheritdoc cref="DesignSpec.StateBound"/>
    public double StateBound { get; set; } = 1e-4;

    /// <inheritdoc cref="DesignSpec.InputBound"/>
    public double InputBound { get; set; } = 1e-4;

    /// <summary><c>Lifted</c>: the proof covers ‖Ψ‖ up to this radius. Unset, it covers all of space.</summary>
    public double Radius { get; set; } = double.NaN;

    /// <inheritdoc cref="DesignSpec.MergeResiduals"/>
    public bool MergeResiduals { get; set; }

    /// <inheritdoc cref="DesignSpec.AllowRefutedBound"/>
    public bool AllowRefutedBound { get; set; }
}
