using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Model.Designs;

/// <summary>The compiler's side of a kind of design: how it is declared and stored. The design library has the other side.</summary>
/// <param name="attribute">The attribute that declares it, as a user writes it.</param>
/// <param name="storedName">The "kind" of its stored file.</param>
internal abstract class DesignKind(string attribute, string storedName)
{
    public string Attribute => attribute;

    public string StoredName => storedName;

    /// <summary>
    /// Whether its stored file has a proof. If so, it is compiled only with one that is verified, and if not, it may claim none.
    /// </summary>
    public abstract bool HasProof { get; }

    /// <summary>Whether it works on a process model, which alone has disturbances, dead times, a pole and a learned observable.</summary>
    public virtual bool UsesProcessModel => false;

    /// <summary>How a message names one, with its article.</summary>
    public abstract string Description { get; }

    /// <summary>The attributes that mean something on the methods of its type.</summary>
    public virtual IReadOnlyList<string> Companions => [];

    /// <summary>Reads all of the attribute's arguments: the kind's own, and those that every kind has.</summary>
    public DesignDeclaration? Declare(IDesignSource source, LiftingDeclaration lifting)
    {
        bool IsValid(double seconds) => Timeouts.Mistake(seconds, lifting.System.SampleTime ?? 1) is null;
        return Parse(source, lifting) is { } design
            ? design with { Timeout = source.Number("Timeout", IsValid, Timeouts.Requirement) }
            : null;
    }

    /// <summary>Reads the kind's own arguments. Null where they choose another kind that shares the attribute.</summary>
    public abstract DesignDeclaration? Parse(IDesignSource source, LiftingDeclaration lifting);

    /// <summary>Reads a stored declaration. Null where it is of another kind that shares the stored name.</summary>
    /// <exception cref="FormatException">It is misshapen.</exception>
    public abstract DesignDeclaration? Read(Json json, LiftingDeclaration lifting);
}
