using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Designs.Lifted;
using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Optimization.Proof;
using KoopmanDsl.Symbolics.Polynomials;
using KoopmanDsl.Verification.Regulators;

namespace KoopmanDsl.Verification.Lifted;

/// <summary>
/// What a <c>Lifted</c> proof assumes: Ψ⁺ = AΨ + B₀u + B̃(u ⊗ Ψ) + r_Ψ + r_Δ, with the four constants of the paper's bounds.
/// </summary>
internal sealed record LiftedModel(
    double[][] A, double[][] B0, double[][] BTilde, double StateBound, double InputBound, double DeltaStateBound, double DeltaInputBound);

/// <summary>A residual with ‖r‖² ≤ g_ξ²‖Ψ‖² + g_u²‖u‖², and its multiplier τ. A gain of zero has no rows in the matrix.</summary>
internal sealed record ProvenChannel(string Name, double StateGain, double InputGain, Polynomial Tau);

/// <summary>The region Ω(c*), as ‖GΨ‖ ≤ 1 with the law's G.</summary>
/// <param name="Size">c*, proven. The theorem's P⁻¹ is c*·GᵀG.</param>
/// <param name="Shape">F, near G⁻¹. The witnesses are in v, with Ψ = Fv.</param>
/// <param name="Inputs">For each input, the witness of its upper bound and then of its lower bound.</param>
internal sealed record ProvenRegion(double Size, double[][] Shape, IReadOnlyList<SosWitness> Inputs);

/// <summary>The claim that V⁺ ≤ λ²V wherever V ≤ 1, by the paper's theorem. Only the check gives it any standing.</summary>
/// <param name="Model">The assumption.</param>
/// <param name="DecayRate">λ.</param>
/// <param name="Channels">The residuals.</param>
/// <param name="Theta">θ, with which a merged channel shares out ‖r_Ψ + r_Δ‖² ≤ ‖r_Ψ‖²/θ + ‖r_Δ‖²/(1 − θ).</param>
/// <param name="Radius">The ball of Ψ that the proof covers, or null for all of space.</param>
/// <param name="P">The solver's P, which takes the conditions to the coordinates of the Gram matrix.</param>
/// <param name="Rho">ρ.</param>
/// <param name="Gain">How the solver split the law's numerator into K(z)·z.</param>
/// <param name="Denominator">The witness that u_d is strictly a sum of squares.</param>
/// <param name="Decrease">The witness of the theorem's matrix.</param>
/// <param name="Region">Ω(c*).</param>
internal sealed record LiftedProof(
    LiftedModel Model,
    double DecayRate,
    IReadOnlyList<ProvenChannel> Channels,
    double Theta,
    double? Radius,
    double[][] P,
    double Rho,
    Polynomial[][] Gain,
    SosWitness Denominator,
    SosWitness Decrease,
    ProvenRegion Region) : RegulatorProof(DecayRate)
{
    public override void Check(LiftingDeclaration lifting, Law law) => LiftedCheck.Run(lifting, (ControlLaw)law, this);

    public override Json ToJson() => LiftedStorage.Write(this);

    public override IEnumerable<Claim> Claims(DesignDeclaration design, Law law, CertificateParts certificate)
    {
        (var declared, bool isNoisy) = ((LiftedDeclaration)design, design.Lifting.DeclaresNoise);
        bool isExact = !isNoisy && declared is { StateBound: 0, InputBound: 0 };
        return
        [
            .. base.Claims(design, law, certificate),
            new(
                !certificate.IsBoundRefuted || declared.AllowRefutedBound,
                "the data refute its bound, which the declaration does not allow"),
            new(certificate.UltimateLevel == (isNoisy ? null : 0), "its certificate claims an ultimate level that is not proven"),
            new(Model.StateBound == declared.StateBound, "its proof is not for the declared StateBound"),
            new(Model.InputBound == declared.InputBound, "its proof is not for the declared InputBound"),
            new(
                isExact || (Model.DeltaInputBound > 0 && Model.DeltaStateBound >= Model.DeltaInputBound),
                "its proof leaves out the error of learning"),
            new(Radius == declared.Radius, "its proof is not for the declared Radius"),
            new(declared.Shape.Denominator().Equals(((ControlLaw)law).Denominator), "its law's denominator is not the declared one"),
        ];
    }

    // G grows as c* shrinks, which leaves the theorem's P as it is. ρ is small beside P, so it gives up a larger share.
    public override Weakened Weaken(Law law, double slack)
    {
        (var regulator, double scale, double kept) = ((ControlLaw)law, 1 + slack, 1 - (100 * slack));
        LiftedProof weaker = this with
        {
            Rho = Rho * kept,
            DecayRate = Math.Sqrt(1 - ((1 - (DecayRate * DecayRate)) * kept * kept)),
            Region = Region with { Size = Region.Size / (scale * scale) },
        };
        return new(regulator with { Level = Scaled(regulator.Level, scale) }, weaker, Bounds.Weaker(scale, weaker.DecayRate));
    }
}
