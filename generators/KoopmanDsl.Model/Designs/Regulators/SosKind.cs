using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Model.Designs.Regulators;

/// <summary>A method of <c>[SosDesign]</c>.</summary>
/// <param name="isPaperMethod">Whether it is the second member of <c>DesignMethod</c>.</param>
internal abstract class SosKind(bool isPaperMethod) : DesignKind("SosDesign", "sos")
{
    public const string DenominatorAttribute = "Denominator";

    public const string PresentReadingArgument = "UsesPresentReading", LawDegreeArgument = "MaxLawDegree";

    public override bool HasProof => true;

    public override string Description => "an SOS design";

    public override IReadOnlyList<string> Companions => [DenominatorAttribute];

    public sealed override DesignDeclaration? Parse(IDesignSource source, LiftingDeclaration lifting) =>
        source.Choice("Method", "a member of DesignMethod") == isPaperMethod
            ? Parse(source, lifting, source.Number("DecayRate", rate => rate is > 0 and < 1, "a number above 0 and below 1"))
            : null;

    public sealed override DesignDeclaration? Read(Json json, LiftingDeclaration lifting) =>
        json["isLifted"].AsBoolean() == isPaperMethod ? Read(json, lifting, json["decayRate"].OrNull()?.AsNumber()) : null;

    protected abstract SosDeclaration Parse(IDesignSource source, LiftingDeclaration lifting, double? decayRate);

    protected abstract SosDeclaration Read(Json json, LiftingDeclaration lifting, double? decayRate);
}

/// <summary>An <c>[SosDesign]</c>.</summary>
internal abstract record SosDeclaration(LiftingDeclaration Lifting, double? DecayRate) : DesignDeclaration(Lifting)
{
    protected ConstraintsShape ConstraintsOf(string method, params (string Name, object? Value)[] members) =>
        new("SosConstraints", "DesignSpec", [("Method", new EnumMember("DesignMethod", method)), ("DecayRate", DecayRate), .. members]);
}
