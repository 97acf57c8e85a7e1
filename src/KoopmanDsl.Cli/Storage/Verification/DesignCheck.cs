using KoopmanDsl.Design.Designs;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Cli.Storage.Verification;

/// <summary>The check that the build and <c>koopman verify</c> share. It is about the very law that the generator emits.</summary>
internal static class DesignCheck
{
    /// <summary>Null where the file is verified.</summary>
    public static Failure? Failure(StoredFile file)
    {
        if (file is not { Declaration: SosDesignDeclaration design, Law: { } stored, Certificate: { } certificate })
        {
            string kind = file.Law is null ? "a lifting's predictor" : "an LQR design";
            return new(Step.Proof, $"it holds {kind}, which has no proof. Only an [SosDesign] has one");
        }

        ControlLaw law = stored.ToControlLaw();
        Proof proof;
        try
        {
            proof = new ProofReader(design).Read(file.Root["proof"], law);
        }
        catch (FormatException fault)
        {
            return new(Step.Format, $"its proof has the wrong shape ({fault.Message})");
        }

        string? failure = ProofCheck.Failure(design.Lifting.ToSpec(), law, proof);
        return failure is not null ? new(Step.Proof, $"its proof fails the exact check ({failure})")
            : Agreement.Mismatch(design, law, proof, certificate) is { } mismatch ? new(Step.Certificate, mismatch)
            : null;
    }
}
