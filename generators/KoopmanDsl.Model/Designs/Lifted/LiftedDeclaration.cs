using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Model.Storage;
using KoopmanDsl.Symbolics.Polynomials;
using KoopmanDsl.Symbolics.Sos;

namespace KoopmanDsl.Model.Designs.Lifted;

/// <summary>An <c>[SosDesign]</c> with <c>Method = DesignMethod.Lifted</c>.</summary>
internal sealed record LiftedDeclaration(LiftingDeclaration Lifting, double? DecayRate) : SosDeclaration(Lifting, DecayRate)
{
    public int Alpha { get; init; } = 1;

    public int Beta { get; init; } = 1;

    public double StateBound { get; init; } = 1e-4;

    public double InputBound { get; init; } = 1e-4;

    public double? Radius { get; init; }

    public bool MergeResiduals { get; init; }

    public bool AllowRefutedBound { get; init; }

    /// <summary>A polynomial in the entries of Ψ, or null for the default.</summary>
    public Polynomial? Denominator { get; init; }

    public override DesignKind Kind => LiftedKind.Instance;

    public override ConstraintsShape Constraints => ConstraintsOf(
        "Lifted",
        (nameof(Alpha), Alpha),
        (nameof(Beta), Beta),
        (nameof(StateBound), StateBound),
        (nameof(InputBound), InputBound),
        (nameof(Radius), Radius),
        (nameof(MergeResiduals), MergeResiduals),
        (nameof(AllowRefutedBound), AllowRefutedBound),
        (nameof(Denominator), Denominator));

    public LiftedShape Shape => new(
        Lifting.Size,
        Lifting.Inputs.Count,
        Alpha,
        Beta,
        Radius is not null,
        ResidualChannel.For(StateBound, InputBound, Lifting.DeclaresNoise, MergeResiduals),
        Denominator);

    public override string? Refusal() => Shape.Refusal();

    public override IEnumerable<SosProgram> Programs(StoredFile file) => Shape.Forms.Select(form => LiftedProgram.Build(Shape, form));

    protected override Json ArgumentsToJson() => Json.Object(
        ("lifting", Lifting.ToJson()),
        ("isLifted", true),
        ("decayRate", DecayRate),
        ("alpha", Alpha),
        ("beta", Beta),
        ("stateBound", StateBound),
        ("inputBound", InputBound),
        ("radius", Radius),
        ("mergeResiduals", MergeResiduals),
        ("allowRefutedBound", AllowRefutedBound),
        ("denominator", Denominator.ToJson()));
}
