using KoopmanDsl.Design.Designs;
using KoopmanDsl.Design.Designs.Checking;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Design.Storage;

/// <summary>
/// The check that the build, <c>verify</c>, <c>report</c> and <c>export</c> share. It is about the very program that is printed.
/// </summary>
internal static class DesignCheck
{
    /// <summary>Whether the file is of a kind that may be used only once its proof is verified.</summary>
    public static bool NeedsProof(this StoredFile file) => file.Declaration is DesignDeclaration { Kind.HasProof: true };

    /// <summary>Null where the file is verified.</summary>
    public static Failure? Failure(StoredFile file)
    {
        if (file is not { Declaration: DesignDeclaration design, Law: { } law, Certificate: { } certificate })
        {
            return NoProof("a lifting's predictor");
        }

        Proof? proof;
        try
        {
            proof = design.Designer().ReadProof(design, file);
        }
        catch (FormatException fault)
        {
            return new(Step.Format, $"its proof has the wrong shape ({fault.Message})");
        }

        return proof is null ? NoProof(design.Kind.Description)
            : ProofCheck.Failure(design.Lifting, law, proof) is { } failure
                ? new(Step.Proof, $"its proof fails the exact check ({failure})")
            : Claims(proof, certificate).Concat(proof.Claims(design, law, certificate)).FirstOrDefault(claim => !claim.Holds) is { } broken
                ? new(Step.Certificate, broken.Mismatch)
                : null;
    }

    private static Failure NoProof(string content) => new(Step.Proof, $"it holds {content}, which has no proof");

    private static Claim[] Claims(Proof proof, CertificateParts certificate) =>
    [
        new(certificate.IsVerified, "its certificate is not marked as verified"),
        new(certificate.DecayRate == proof.DecayRate, "its certificate's decay rate is not the proven one"),
        new(certificate.Coverage is >= 0 and <= 1, "its certificate's coverage is not between 0 and 1"),
        new(
            certificate.RefutationRatio >= 0 && certificate.IsBoundRefuted == certificate.RefutationRatio > 1,
            "its certificate's refutation ratio contradicts whether the bound is refuted"),
    ];
}
