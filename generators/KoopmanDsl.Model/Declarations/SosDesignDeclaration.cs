using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Model.Declarations;

/// <summary>An <c>[SosDesign]</c>. Unless it is lifted, the members that only <c>Lifted</c> reads keep their defaults.</summary>
internal sealed record SosDesignDeclaration(LiftingDeclaration Lifting, bool IsLifted, double? DecayRate) : DesignDeclaration(Lifting)
{
    public const int AlphaLimit = 16;

    public int Alpha { get; init; } = 1;

    public int Beta { get; init; } = 1;

    public double StateBound { get; init; } = 1e-4;

    public double InputBound { get; init; } = 1e-4;

    public double? Radius { get; init; }

    public bool MergeResiduals { get; init; }

    public bool AllowRefutedBound { get; init; }

    /// <summary>A polynomial in the entries of Ψ, or null for the default.</summary>
    public Polynomial? Denominator { get; init; }

    public static SosDesignDeclaration FromJson(Json json)
    {
        LiftingDeclaration lifting = LiftingDeclaration.FromJson(json["lifting"]);
        int alpha = json["alpha"].AsInteger(1, AlphaLimit);
        return new(lifting, json["isLifted"].AsBoolean(), json["decayRate"].OrNull()?.AsNumber())
        {
            Alpha = alpha,
            Beta = json["beta"].AsInteger(0, alpha),
            StateBound = json["stateBound"].AsNumber(),
            InputBound = json["inputBound"].AsNumber(),
            Radius = json["radius"].OrNull()?.AsNumber(),
            MergeResiduals = json["mergeResiduals"].AsBoolean(),
            AllowRefutedBound = json["allowRefutedBound"].AsBoolean(),
            Denominator = json["denominator"].OrNull()?.AsPolynomial(lifting.Size, 2 * alpha),
        };
    }

    public override Json ToJson() => Json.Object(
        ("lifting", Lifting.ToJson()),
        ("isLifted", IsLifted),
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
