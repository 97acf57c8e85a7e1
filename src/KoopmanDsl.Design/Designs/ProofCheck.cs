using KoopmanDsl.Design.Designs.Lifted;
using KoopmanDsl.Design.Designs.Structured;
using KoopmanDsl.Optimization.Proof;

namespace KoopmanDsl.Design.Designs;

/// <summary>The one gate through which a law becomes a verified one.</summary>
internal static class ProofCheck
{
    /// <summary>The step at which the proof fails, or null where it holds.</summary>
    public static string? Failure(LiftingSpec lifting, ControlLaw law, Proof proof)
    {
        try
        {
            switch (proof)
            {
                case StructuredProof structured:
                    StructuredCheck.Run(lifting, law, structured);
                    return null;
                case LiftedProof lifted:
                    LiftedCheck.Run(lifting, law, lifted);
                    return null;
                default:
                    return "the proof is of an unknown kind";
            }
        }
        catch (ProofException failure)
        {
            return failure.Message;
        }
    }
}
