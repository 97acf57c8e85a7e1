using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Verification;

namespace KoopmanDsl.Design.Regulators;

/// <summary>Gives a fresh regulator what a stored one gets when its file is read, so that both run the same program.</summary>
internal static class Guarding
{
    /// <exception cref="KoopmanException">That program fails the exact check.</exception>
    public static DesignResult Guarded(this DesignResult design, int? timeoutSamples)
    {
        LiftingDeclaration lifting = design.Lifting.ToDeclaration();
        var members = Json.Object([("proof", design.Proof?.ToJson() ?? Json.Null), .. design.Extras]);
        Law law = design.Law.WithModel(members, lifting) with { TimeoutSamples = timeoutSamples };
        return design.Proof is { } proof && ProofCheck.ProgramFailure(lifting, law, proof) is { } failure
            ? throw new KoopmanException(
                Fault.Undecided, $"A law was proven, but {failure}. This is a defect in KoopmanDsl; please report it.")
            : design with { Law = law };
    }
}
