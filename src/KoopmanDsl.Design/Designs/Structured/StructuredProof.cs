using KoopmanDsl.Optimization.Proof;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Design.Designs.Structured;

/// <summary>The claim that V⁺ ≤ λ²V + (1 − λ²)·level wherever V ≤ 1, with its witness. Only the check gives it any standing.</summary>
/// <param name="Model">The assumption, on the ball zᵀz ≤ 1.</param>
/// <param name="DecayRate">λ.</param>
/// <param name="UltimateLevel">At least ε²/(τ(1 − λ²)).</param>
/// <param name="Tau">τ.</param>
/// <param name="Shape">C, with CCᵀ the solver's P. It takes the conditions to the coordinates of the Gram matrices.</param>
/// <param name="Gain">How the solver split the law into K(z)·z.</param>
/// <param name="ClosedLoop">How it split the model's next output under that law.</param>
/// <param name="Decrease">The witness of the decrease condition.</param>
/// <param name="Inputs">The witness of each input's bound.</param>
internal sealed record StructuredProof(
    UncertainModel Model,
    double DecayRate,
    double UltimateLevel,
    double Tau,
    double[][] Shape,
    Polynomial[][] Gain,
    Polynomial[][] ClosedLoop,
    SosWitness Decrease,
    IReadOnlyList<SosWitness> Inputs) : Proof(DecayRate);
