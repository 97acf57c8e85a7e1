using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Model.Storage;

/// <summary>The members of the run-time library's <c>Certificate</c>.</summary>
internal sealed record StoredCertificate(
    bool IsVerified,
    bool IsBoundRefuted,
    double RefutationRatio,
    double DecayRate,
    double? UltimateLevel,
    double Coverage,
    string Statement)
{
    public static StoredCertificate FromJson(Json json) => new(
        json["isVerified"].AsBoolean(),
        json["isBoundRefuted"].AsBoolean(),
        json["refutationRatio"].AsExtendedNumber(),
        json["decayRate"].AsNumber(),
        json["ultimateLevel"].OrNull()?.AsNumber(),
        json["coverage"].AsNumber(),
        json["statement"].AsString());

    public Json ToJson() => Json.Object(
        ("isVerified", IsVerified),
        ("isBoundRefuted", IsBoundRefuted),
        ("refutationRatio", RefutationRatio),
        ("decayRate", DecayRate),
        ("ultimateLevel", UltimateLevel),
        ("coverage", Coverage),
        ("statement", Statement));
}
