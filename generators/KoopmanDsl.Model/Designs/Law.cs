using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Model.Designs;

/// <summary>A design's coefficients, as they are stored and emitted. A proof is about these very numbers.</summary>
internal abstract record Law
{
    /// <summary>The declared <c>Timeout</c>, or null. It is stored with the declaration, and joins the law when that is read.</summary>
    public int? TimeoutSamples { get; init; }

    public abstract Json ToJson();

    /// <summary>The law with what it needs of the other members of its stored file, to ride out faults and raise alarms.</summary>
    public virtual Law WithModel(Json members, LiftingDeclaration lifting) => this;

    /// <summary>The one place where this law becomes a controller.</summary>
    /// <param name="lifting">The signals.</param>
    /// <param name="isGuaranteed">Whether a certificate stands behind it. If not, the program never says that it is certified.</param>
    public abstract LoopProgram Lower(LiftingDeclaration lifting, bool isGuaranteed);

    /// <summary>The law in the signals' names, for a reviewer.</summary>
    public abstract IEnumerable<Formula> Describe(LiftingDeclaration lifting);

    /// <summary>A stored certificate, without what an earlier release promised of this law and did not prove.</summary>
    public virtual CertificateParts Corrected(CertificateParts stored) => stored;

    /// <summary>The same law with each number rounded to the nearest float.</summary>
    public abstract Law ToSingle();
}
