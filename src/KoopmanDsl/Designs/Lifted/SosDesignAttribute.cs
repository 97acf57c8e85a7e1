namespace KoopmanDsl;

public sealed partial class SosDesignAttribute
{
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
