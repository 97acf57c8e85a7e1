using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Model.Storage;

/// <summary>u = nominal + numerator / denominator, and the level ‖z‖² with z = G·f.</summary>
/// <param name="IsLifted">If so, f is Ψ, and if not, the window's deviations. The polynomials are in f.</param>
/// <param name="Level">The rows of the square G. A row may stop at its diagonal, where the rest is zero.</param>
/// <param name="Numerators">One for each input.</param>
/// <param name="Denominator">Null stands for 1.</param>
internal sealed record StoredLaw(bool IsLifted, double[][] Level, IReadOnlyList<Polynomial> Numerators, Polynomial? Denominator)
{
    private const int DegreeLimit = 64;

    public static StoredLaw FromJson(Json json, LiftingDeclaration lifting)
    {
        bool isLifted = json["features"].AsString() switch
        {
            "lifted" => true,
            "window" => false,
            _ => throw new FormatException("the law's features are neither \"window\" nor \"lifted\""),
        };
        int features = isLifted ? lifting.Size : lifting.Layout.Size;
        return new(
            isLifted,
            [.. json["level"].AsArray(features).Select((row, index) => row.AsNumbers(row.Items.Count == features ? features : index + 1))],
            [.. json["numerators"].AsArray(lifting.Inputs.Count).Select(terms => terms.AsPolynomial(features, DegreeLimit))],
            json["denominator"].OrNull()?.AsPolynomial(features, DegreeLimit));
    }

    public Json ToJson() => Json.Object(
        ("features", IsLifted ? "lifted" : "window"),
        ("level", Json.Array(Level.Select(row => Json.Array(row)))),
        ("numerators", Json.Array(Numerators.Select(numerator => numerator.ToJson()))),
        ("denominator", Denominator.ToJson()));
}
