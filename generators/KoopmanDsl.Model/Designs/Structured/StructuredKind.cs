using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Model.Storage;
using KoopmanDsl.Symbolics.Sos;

namespace KoopmanDsl.Model.Designs.Structured;

/// <summary>The default method of <c>[SosDesign]</c>: a program in the variables of the window.</summary>
internal sealed class StructuredKind() : SosKind(isPaperMethod: false)
{
    public static StructuredKind Instance { get; } = new();

    protected override SosDeclaration Parse(IDesignSource source, LiftingDeclaration lifting, double? decayRate)
    {
        source.Ignore(
            $"unless {DesignKinds.PaperMethod}",
            ["Alpha", "Beta", "StateBound", "InputBound", "Radius", "MergeResiduals", "AllowRefutedBound", DenominatorAttribute]);
        source.IgnoreObservables($"Raise Degree to capture it, or use {DesignKinds.PaperMethod}");
        return new StructuredDeclaration(lifting, decayRate);
    }

    protected override SosDeclaration Read(Json json, LiftingDeclaration lifting, double? decayRate) =>
        new StructuredDeclaration(lifting, decayRate);
}

internal sealed record StructuredDeclaration(LiftingDeclaration Lifting, double? DecayRate) : SosDeclaration(Lifting, DecayRate)
{
    public override DesignKind Kind => StructuredKind.Instance;

    public override ConstraintsShape Constraints => ConstraintsOf("Structured");

    public StructuredShape Shape => new(Lifting.Layout, Lifting.Degree, !Lifting.IsLinear);

    public override string? Refusal() => Shape.Refusal();

    public override IEnumerable<SosProgram> Programs(StoredFile file) => Shape.Variants().Select(StructuredProgram.Build);

    // Released hashes cover the other method's arguments too, at these values.
    protected override Json ArgumentsToJson() => Json.Object(
        ("lifting", Lifting.ToJson()),
        ("isLifted", false),
        ("decayRate", DecayRate),
        ("alpha", 1),
        ("beta", 1),
        ("stateBound", 1e-4),
        ("inputBound", 1e-4),
        ("radius", Json.Null),
        ("mergeResiduals", false),
        ("allowRefutedBound", false),
        ("denominator", Json.Null));
}
