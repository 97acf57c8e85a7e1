using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Model.Storage;
using KoopmanDsl.Symbolics.Sos;

namespace KoopmanDsl.Model.Designs;

/// <summary>A controller. Its lifting has data and at least one input. Unless a kind says otherwise, it is a regulator.</summary>
internal abstract record DesignDeclaration(LiftingDeclaration Lifting) : Declaration
{
    public abstract DesignKind Kind { get; }

    /// <summary>The seconds of lost readings after which the inputs go to their safe values. Null is the loop's settling time.</summary>
    public double? Timeout { get; init; }

    public int? TimeoutSamples => Timeouts.Samples(Timeout, Lifting.System.SampleTime ?? 1);

    public virtual LoopInterface Interface => RegulatorLoop.InterfaceOf(Lifting);

    /// <summary>What its generated <c>Constraints</c> are, or null where it has none.</summary>
    public virtual ConstraintsShape? Constraints => null;

    /// <exception cref="FormatException">It is misshapen.</exception>
    public virtual Law ReadLaw(Json json) => ControlLaw.FromJson(json, Lifting);

    /// <summary>Why it is too large to solve, or null. It builds nothing.</summary>
    public virtual string? Refusal() => null;

    /// <summary>Every program that designing it again may solve.</summary>
    public virtual IEnumerable<SosProgram> Programs(StoredFile file) => [];

    public sealed override Json ToJson() => ArgumentsToJson().Plus(("timeout", Timeout));

    /// <summary>The lifting, and the arguments that are the kind's own.</summary>
    protected abstract Json ArgumentsToJson();
}

/// <summary>A design's declaration as a value of the run-time library.</summary>
/// <param name="Type">The type of its <c>Constraints</c>.</param>
/// <param name="SpecType">The type that holds the declaration. It is made from the lifting's.</param>
/// <param name="Members">Each is null, a bool, an int, a double, texts, a polynomial or an <see cref="EnumMember"/>.</param>
internal sealed record ConstraintsShape(string Type, string SpecType, params (string Name, object? Value)[] Members);

internal sealed record EnumMember(string Type, string Name);
