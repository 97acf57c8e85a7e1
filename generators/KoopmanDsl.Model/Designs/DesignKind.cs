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

    /// <summary>Which of the signals' <see cref="SignalDeclaration.Wishes"/> it honours.</summary>
    public virtual IReadOnlyList<string> Honoured => [];

    /// <summary>
    /// The first wish of a signal that a design does not honour, with the cure, or null. A limit is never dropped in silence.
    /// </summary>
    public static string? Unhonoured(IEnumerable<SignalDeclaration> signals, string design, params IReadOnlyList<string> honoured) => (
        from signal in signals
        from wish in signal.Wishes
        where !honoured.Contains(wish.Name)
        select $"'{signal.Name}' has {wish.Name}, which {design} cannot honour. Remove it, or use {DesignKinds.ProcessDesign}, "
            + "which for the tool is tune without --pid or --pi.").FirstOrDefault();

    /// <summary>Reads all of the attribute's arguments: the kind's own, and those that every kind has.</summary>
    public DesignDeclaration? Declare(IDesignSource source, LiftingDeclaration lifting)
    {
        bool IsValid(double seconds) => Timeouts.Mistake(seconds, lifting.System.SampleTime ?? 1) is null;
        if (Parse(source, lifting) is not { } design)
        {
            return null;
        }

        if (Unhonoured(lifting.System.Signals, Description, Honoured) is { } wish)
        {
            source.Refuse<string>("lifting", wish);
        }

        return design with { Timeout = source.Number("Timeout", IsValid, Timeouts.Requirement) };
    }

    /// <summary>Reads the kind's own arguments. Null where they choose another kind that shares the attribute.</summary>
    public abstract DesignDeclaration? Parse(IDesignSource source, LiftingDeclaration lifting);

    /// <summary>Reads a stored declaration. Null where it is of another kind that shares the stored name.</summary>
    /// <exception cref="FormatException">It is misshapen.</exception>
    public abstract DesignDeclaration? Read(Json json, LiftingDeclaration lifting);
}
