using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Verification.Structured;

/// <summary>What a <c>Structured</c> proof assumes: with ξ = Tz, the next output is Θ(z, u) + Er, and ‖r‖² ≤ ‖H[z; u]‖² + ε².</summary>
/// <param name="Whitening">T.</param>
/// <param name="Outputs">Θ, a polynomial for each output. Its variables are z, then u.</param>
/// <param name="ResidualScale">E, lower triangular.</param>
/// <param name="Bound">H, lower triangular.</param>
/// <param name="Epsilon">ε.</param>
internal sealed record UncertainModel(
    double[][] Whitening, IReadOnlyList<Polynomial> Outputs, double[][] ResidualScale, double[][] Bound, double Epsilon)
{
    /// <summary>ε²/(τ(1 − λ²)), rounded up.</summary>
    public double UltimateLevel(double tau, double decayRate) =>
        Epsilon * Epsilon / (tau * (1 - decayRate) * (1 + decayRate)) * (1 + 1e-12);
}
