using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Optimization.Proof;
using KoopmanDsl.Symbolics.Polynomials;
using KoopmanDsl.Verification.Regulators;

namespace KoopmanDsl.Verification.Structured;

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
    IReadOnlyList<SosWitness> Inputs) : RegulatorProof(DecayRate)
{
    public override void Check(LiftingDeclaration lifting, Law law) => StructuredCheck.Run(lifting, (ControlLaw)law, this);

    public override Json ToJson() => StructuredStorage.Write(this);

    public override IEnumerable<Claim> Claims(DesignDeclaration design, Law law, CertificateParts certificate) =>
    [
        .. base.Claims(design, law, certificate),
        new(!certificate.IsBoundRefuted, "the data refute its bound, which the declaration does not allow"),
        new(certificate.UltimateLevel == UltimateLevel, "its certificate's ultimate level is not the proven one"),
        new(Model.Epsilon > 0 || !design.Lifting.DeclaresNoise, "its proof allows for no noise, although Noise is declared"),
    ];

    // A smaller P scales every condition alike, and leaves room in the bounds. A slower rate leaves room in the decrease.
    public override Weakened Weaken(Law law, double slack)
    {
        (var regulator, double scale, double rate) = ((ControlLaw)law, 1 + slack, Math.Min(DecayRate + slack, (1 + DecayRate) / 2));
        double shrink = 1 / (scale * scale);
        GramMatrix Shrunk(GramMatrix gram) => gram with { Lower = Scaled(gram.Lower, shrink) };
        SosWitness Smaller(SosWitness witness) => new(Shrunk(witness.Gram), witness.Multiplier is { } gram ? Shrunk(gram) : null);
        StructuredProof weaker = this with
        {
            DecayRate = rate,
            Tau = Tau * shrink,
            UltimateLevel = Model.UltimateLevel(Tau * shrink, rate),
            Shape = Scaled(Shape, 1 / scale),
            Decrease = Smaller(Decrease),
            Inputs = [.. Inputs.Select(Smaller)],
        };
        string level = Model.Epsilon > 0 ? $", and the ultimate level is {Bounds.Above(weaker.UltimateLevel)}" : "";
        return new(regulator with { Level = Scaled(regulator.Level, scale) }, weaker, Bounds.Weaker(scale, rate) + level);
    }
}
