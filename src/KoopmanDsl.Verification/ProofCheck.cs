using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Optimization.Proof;

namespace KoopmanDsl.Verification;

/// <summary>The one gate through which a law becomes a verified one.</summary>
internal static class ProofCheck
{
    /// <summary>The step at which the proof fails, or null where it holds both for the law and for the program that runs it.</summary>
    public static string? Failure(LiftingDeclaration lifting, Law law, Proof proof) =>
        Failure(() => proof.Check(lifting, law)) ?? ProgramFailure(lifting, law, proof);

    /// <summary>The same for the program alone, where the search has already checked the law.</summary>
    public static string? ProgramFailure(LiftingDeclaration lifting, Law law, Proof proof) =>
        Failure(() => proof.CheckProgram(lifting, law, law.Lower(lifting, isGuaranteed: true)));

    /// <summary>The first thing that a declaration or a certificate says and a sound proof does not show, or null.</summary>
    public static string? Mismatch(DesignDeclaration design, Law law, Proof proof, CertificateParts certificate)
    {
        Claim[] claims =
        [
            new(certificate.IsVerified, "its certificate is not marked as verified"),
            new(certificate.DecayRate == proof.DecayRate, "its certificate's decay rate is not the proven one"),
            new(certificate.Coverage is >= 0 and <= 1, "its certificate's coverage is not between 0 and 1"),
            new(
                certificate.RefutationRatio >= 0 && certificate.IsBoundRefuted == certificate.RefutationRatio > 1,
                "its certificate's refutation ratio contradicts whether the bound is refuted"),
            .. proof.Claims(design, law, certificate),
        ];
        return claims.FirstOrDefault(claim => !claim.Holds)?.Mismatch;
    }

    private static string? Failure(Action check)
    {
        try
        {
            check();
            return null;
        }
        catch (ProofException failure)
        {
            return failure.Message;
        }
    }
}
