using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Storage;
using KoopmanDsl.Verification;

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
            : ProofCheck.Mismatch(design, law, proof, certificate) is { } mismatch ? new(Step.Certificate, mismatch)
            : null;
    }

    private static Failure NoProof(string content) => new(Step.Proof, $"it holds {content}, which has no proof");
}
