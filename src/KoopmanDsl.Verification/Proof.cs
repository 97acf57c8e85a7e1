using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Optimization.Proof;

namespace KoopmanDsl.Verification;

/// <summary>Something that a stored file says, and what to tell if it is not so.</summary>
internal sealed record Claim(bool Holds, string Mismatch);

/// <summary>A claim about a <see cref="Law"/>, with all that the exact check needs to confirm it.</summary>
/// <remarks>No kind of proof compiles without its checks and its stored form.</remarks>
/// <param name="DecayRate">λ.</param>
internal abstract record Proof(double DecayRate)
{
    /// <exception cref="ProofException">It does not hold for this law.</exception>
    public abstract void Check(LiftingDeclaration lifting, Law law);

    /// <exception cref="ProofException">The program is not the loop that the proof is about, with this very law.</exception>
    public abstract void CheckProgram(LiftingDeclaration lifting, Law law, LoopProgram program);

    /// <summary>A sound proof may still be of something else: these hold it to the declaration and to the certificate's figures.</summary>
    public abstract IEnumerable<Claim> Claims(DesignDeclaration design, Law law, CertificateParts certificate);

    /// <summary>A slightly weaker claim, which leaves room for the law to be rounded. Only the check gives it any standing.</summary>
    /// <param name="law">The law. Its commands stay the same, but its region may shrink.</param>
    /// <param name="slack">About the share of the claim that is given up.</param>
    public abstract Weakened Weaken(Law law, double slack);

    public abstract Json ToJson();
}

/// <summary>A weaker claim, and the figures in which it differs, as a clause.</summary>
internal sealed record Weakened(Law Law, Proof Proof, string Figures);
