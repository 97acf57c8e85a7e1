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
        if (lifting.IsState)
        {
            source.Ignore("with Coordinates.State, whose law always has the present state", PresentReadingArgument);
        }

        return Declare(lifting, decayRate, source.Flag(PresentReadingArgument), source.Integer(LawDegreeArgument, 1));
    }

    protected override SosDeclaration Read(Json json, LiftingDeclaration lifting, double? decayRate) =>
        Declare(lifting, decayRate, json.Find("usesPresentReading")?.AsBoolean() ?? false, json.Find("maxLawDegree")?.AsInteger(1));

    private static StructuredDeclaration Declare(LiftingDeclaration lifting, double? decayRate, bool usesPresentReading, int? degree) =>
        new(lifting with { UsesPresentReading = usesPresentReading && !lifting.IsState }, decayRate) { MaxLawDegree = degree };
}

internal sealed record StructuredDeclaration(LiftingDeclaration Lifting, double? DecayRate) : SosDeclaration(Lifting, DecayRate)
{
    public override DesignKind Kind => StructuredKind.Instance;

    /// <summary>Null leaves it to the model's degree.</summary>
    public int? MaxLawDegree { get; init; }

    public override ConstraintsShape Constraints
    {
        get
        {
            (string Name, object? Value)[] optional =
                [(SosKind.PresentReadingArgument, Lifting.UsesPresentReading ? true : null), (SosKind.LawDegreeArgument, MaxLawDegree)];
            return ConstraintsOf("Structured", [.. optional.Where(member => member.Value is not null)]);
        }
    }

    public StructuredShape Shape => new(Lifting.Layout, Lifting.Degree, !Lifting.IsLinear);

    public override string? Refusal() => Shape.Refusal();

    public override IEnumerable<SosProgram> Programs(StoredFile file) =>
        Shape.Variants().Where(law => law.Keeps(MaxLawDegree)).Select(StructuredProgram.Build);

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
        ("denominator", Json.Null))
        .Plus(("usesPresentReading", Lifting.UsesPresentReading ? true : Json.Null), ("maxLawDegree", (double?)MaxLawDegree));
}
