namespace KoopmanDsl;

public sealed partial record DesignSpec
{
    /// <summary><c>Lifted</c>: the law's numerator and denominator have degree 2α.</summary>
    public int Alpha { get; init; } = 1;

    /// <summary><c>Lifted</c>: the multipliers τ have degree 2β, with β at most α.</summary>
    public int Beta { get; init; } = 1;

    /// <summary><c>Lifted</c>: c_Ψ,ξ in the assumed bound ‖r‖ ≤ c_Ψ,ξ‖Ψ‖ + c_Ψ,u‖u‖.</summary>
    public double StateBound { get; init; } = 1e-4;

    /// <summary><c>Lifted</c>: c_Ψ,u in the assumed bound.</summary>
    public double InputBound { get; init; } = 1e-4;

    /// <summary><c>Lifted</c>: the proof covers ‖Ψ‖ up to this radius. Null asks for all of space.</summary>
    public double? Radius { get; init; }

    /// <summary><c>Lifted</c>: bounds both residuals in one channel, for a smaller and more conservative program.</summary>
    public bool MergeResiduals { get; init; }

    /// <summary><c>Lifted</c>: designs even when the data refute the assumed bound. The result is no guarantee.</summary>
    public bool AllowRefutedBound { get; init; }

    /// <summary><c>Lifted</c>: the law's denominator, a polynomial in the entries of Ψ. Null takes the paper's.</summary>
    public IReadOnlyList<PolynomialTerm>? Denominator { get; init; }
}
