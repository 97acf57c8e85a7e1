using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Model.Designs.Lqr;

/// <summary>The uncertified baseline.</summary>
internal sealed class LqrKind() : DesignKind("LqrDesign", "lqr")
{
    public static LqrKind Instance { get; } = new();

    public override bool HasProof => false;

    public override string Description => "an LQR design";

    public override DesignDeclaration Parse(IDesignSource source, LiftingDeclaration lifting) =>
        new LqrDeclaration(lifting, source.Positive("Q") ?? 1, source.Positive("R") ?? 1);

    public override DesignDeclaration Read(Json json, LiftingDeclaration lifting) =>
        new LqrDeclaration(lifting, json["q"].AsNumber(), json["r"].AsNumber());
}

/// <summary>An <c>[LqrDesign]</c>, for the cost Σ Q‖Ψ‖² + R‖u‖².</summary>
internal sealed record LqrDeclaration(LiftingDeclaration Lifting, double Q, double R) : DesignDeclaration(Lifting)
{
    public override DesignKind Kind => LqrKind.Instance;

    protected override Json ArgumentsToJson() => Json.Object(("lifting", Lifting.ToJson()), ("q", Q), ("r", R));
}
