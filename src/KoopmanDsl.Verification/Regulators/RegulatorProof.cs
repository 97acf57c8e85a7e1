using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Model.Loops;

namespace KoopmanDsl.Verification.Regulators;

/// <summary>The proof of an <c>[SosDesign]</c>.</summary>
internal abstract record RegulatorProof(double DecayRate) : Proof(DecayRate)
{
    public sealed override void CheckProgram(LiftingDeclaration lifting, Law law, LoopProgram program) =>
        new RegulatorLoopCheck(lifting, (ControlLaw)law, program).Run();

    public override IEnumerable<Claim> Claims(DesignDeclaration design, Law law, CertificateParts certificate) =>
        [new(DecayRate <= (((SosDeclaration)design).DecayRate ?? 1), "its proven decay rate is slower than the declared DecayRate")];

    protected static double[][] Scaled(double[][] rows, double factor) => [.. rows.Select(row => Array.ConvertAll(row, x => x * factor))];
}
