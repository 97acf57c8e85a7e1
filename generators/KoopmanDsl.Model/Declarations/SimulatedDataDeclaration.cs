using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Model.Declarations;

/// <summary>A <c>[SimulatedData]</c>. <paramref name="Noise"/> is null where it is not set.</summary>
internal sealed record SimulatedDataDeclaration(int Episodes, int Length, int Seed, double? Noise)
{
    public static SimulatedDataDeclaration FromJson(Json json) =>
        new(json["episodes"].AsInteger(1), json["length"].AsInteger(2), json["seed"].AsInteger(), json["noise"].OrNull()?.AsNumber());

    public Json ToJson() => Json.Object(("episodes", Episodes), ("length", Length), ("seed", Seed), ("noise", Noise));
}
