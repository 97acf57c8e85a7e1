using KoopmanDsl.Design.Storage;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Optimization.Proof;

namespace KoopmanDsl.Design.Designs.Checking;

/// <summary>The one gate through which a law becomes a verified one.</summary>
internal static class ProofCheck
{
    /// <summary>The step at which the proof fails, or null where it holds both for the law and for the program that runs it.</summary>
    public static string? Failure(LiftingSpec lifting, Law law, Proof proof) => Failure(lifting.ToDeclaration(), lifting, law, proof);

    /// <inheritdoc cref="Failure(LiftingSpec, Law, Proof)"/>
    public static string? Failure(LiftingDeclaration lifting, Law law, Proof proof) => Failure(lifting, lifting.ToSpec(), law, proof);

    /// <summary>The same for the program alone, where the search has already checked the law.</summary>
    public static string? ProgramFailure(LiftingSpec lifting, Law law, Proof proof) => Failure(lifting.ToDeclaration(), null, law, proof);

    private static string? Failure(LiftingDeclaration declaration, LiftingSpec? lifting, Law law, Proof proof)
    {
        try
        {
            if (lifting is not null)
            {
                proof.Check(lifting, law);
            }

            proof.CheckProgram(declaration, law, law.Lower(declaration, isGuaranteed: true));
            return null;
        }
        catch (ProofException failure)
        {
            return failure.Message;
        }
    }
}
