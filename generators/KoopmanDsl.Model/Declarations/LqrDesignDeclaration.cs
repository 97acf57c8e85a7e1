using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Model.Declarations;

/// <summary>An <c>[LqrDesign]</c>, for the cost Σ Q‖Ψ‖² + R‖u‖².</summary>
internal sealed record LqrDesignDeclaration(LiftingDeclaration Lifting, double Q, double R) : DesignDeclaration(Lifting)
{
    public static LqrDesignDeclaration FromJson(Json json) =>
        new(LiftingDeclaration.FromJson(json["lifting"]), json["q"].AsNumber(), json["r"].AsNumber());

    public override Json ToJson() => Json.Object(("lifting", Lifting.ToJson()), ("q", Q), ("r", R));
}
