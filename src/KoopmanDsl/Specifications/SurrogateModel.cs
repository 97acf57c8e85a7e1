namespace KoopmanDsl;

/// <summary>How the input enters the Koopman surrogate.</summary>
public enum SurrogateModel
{
    /// <summary>Ψ⁺ = AΨ + B₀u + B̃(u ⊗ Ψ).</summary>
    Bilinear,

    /// <summary>Ψ⁺ = AΨ + B₀u, known as EDMDc.</summary>
    Linear,
}
