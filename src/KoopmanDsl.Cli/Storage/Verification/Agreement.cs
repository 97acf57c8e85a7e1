using KoopmanDsl.Design.Designs;
using KoopmanDsl.Design.Designs.Lifted;
using KoopmanDsl.Design.Designs.Structured;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Storage;
using Claim = (bool Holds, string Mismatch);

namespace KoopmanDsl.Cli.Storage.Verification;

/// <summary>A sound proof may still be of something else: this holds it to the certificate's figures and to the declaration.</summary>
internal static class Agreement
{
    /// <summary>The first disagreement, or null.</summary>
    public static string? Mismatch(SosDesignDeclaration design, ControlLaw law, Proof proof, StoredCertificate certificate)
    {
        Claim[] claims =
        [
            (certificate.IsVerified, "its certificate is not marked as verified"),
            (certificate.DecayRate == proof.DecayRate, "its certificate's decay rate is not the proven one"),
            (proof.DecayRate <= (design.DecayRate ?? 1), "its proven decay rate is slower than the declared DecayRate"),
            (certificate.Coverage is >= 0 and <= 1, "its certificate's coverage is not between 0 and 1"),
            (certificate.RefutationRatio >= 0 && certificate.IsBoundRefuted == certificate.RefutationRatio > 1,
                "its certificate's refutation ratio contradicts whether the bound is refuted"),
            (!certificate.IsBoundRefuted || design is { IsLifted: true, AllowRefutedBound: true },
                "the data refute its bound, which the declaration does not allow"),
            .. proof is LiftedProof lifted ? Claims(design, law, lifted, certificate) : Claims(design, (StructuredProof)proof, certificate),
        ];
        return claims.Where(claim => !claim.Holds).Select(claim => claim.Mismatch).FirstOrDefault();
    }

    private static Claim[] Claims(SosDesignDeclaration design, StructuredProof proof, StoredCertificate certificate) =>
    [
        (certificate.UltimateLevel == proof.UltimateLevel, "its certificate's ultimate level is not the proven one"),
        (proof.Model.Epsilon > 0 || !design.Lifting.DeclaresNoise, "its proof allows for no noise, although Noise is declared"),
    ];

    private static Claim[] Claims(SosDesignDeclaration design, ControlLaw law, LiftedProof proof, StoredCertificate certificate)
    {
        (LiftedModel model, bool isNoisy) = (proof.Model, design.Lifting.DeclaresNoise);
        bool isExact = !isNoisy && design is { StateBound: 0, InputBound: 0 };
        return
        [
            (certificate.UltimateLevel == (isNoisy ? null : 0), "its certificate claims an ultimate level that is not proven"),
            (model.StateBound == design.StateBound, "its proof is not for the declared StateBound"),
            (model.InputBound == design.InputBound, "its proof is not for the declared InputBound"),
            (isExact || (model.DeltaInputBound > 0 && model.DeltaStateBound >= model.DeltaInputBound),
                "its proof leaves out the error of learning"),
            (proof.Radius == design.Radius, "its proof is not for the declared Radius"),
            (LiftedProblem.ShapeOf(design.ToSpec(), isNoisy).Denominator().Equals(law.Denominator),
                "its law's denominator is not the declared one"),
        ];
    }
}
