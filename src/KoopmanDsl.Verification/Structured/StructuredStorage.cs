using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Model.Designs.Structured;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Symbolics.Polynomials;
using KoopmanDsl.Verification.Regulators;

namespace KoopmanDsl.Verification.Structured;

/// <summary>
/// The stored form of a <c>Structured</c> proof. The names are those of docs/format.md, and stay whatever the records are called.
/// </summary>
internal static class StructuredStorage
{
    public const string Method = "structured";

    /// <exception cref="FormatException">No such design can have been solved.</exception>
    public static ProofLimits LimitsOf(StructuredDeclaration design, ControlLaw stored)
    {
        ProofLimits.RequireSolvable(design);

        (StructuredShape law, int n) = (design.Shape.Laws()[^1], design.Shape.Window.Size);
        if (stored.Numerators.Any(numerator => numerator.Degree > law.GainDegree + 1) && design.Shape.Additive is { } additive)
        {
            law = additive.Laws()[^1];
        }

        // Twice the basis that the search uses, so that a file from a search with a larger one stays readable.
        return new(n, law.GainDegree, law.DecreaseDegrees.Max(), 2 * law.DecreaseDegrees.Sum(degree => (int)Monomial.Count(n, degree)));
    }

    public static Json Write(StructuredProof proof) => Json.Object(
        ("method", Method),
        ("decayRate", proof.DecayRate),
        ("ultimateLevel", proof.UltimateLevel),
        ("model", Json.Object(
            ("whitening", Json.Array(proof.Model.Whitening)),
            ("outputs", Json.Array(proof.Model.Outputs.Select(output => output.ToJson()))),
            ("residualScale", Json.Array(proof.Model.ResidualScale)),
            ("residualBound", Json.Array(proof.Model.Bound)),
            ("noiseBound", proof.Model.Epsilon))),
        ("tau", proof.Tau),
        ("shape", Json.Array(proof.Shape)),
        ("gain", proof.Gain.ToJson()),
        ("closedLoop", proof.ClosedLoop.ToJson()),
        ("decrease", proof.Decrease.ToJson()),
        ("inputBounds", Json.Array(proof.Inputs.Select(witness => witness.ToJson()))));

    public static StructuredProof Read(Json json, ProofLimits limits, LiftingDeclaration lifting)
    {
        (Json model, int n, int m, int p) = (json["model"], limits.Variables, lifting.Inputs.Count, lifting.Outputs.Count);

        // The check puts the law in place of each input, so a power of one would multiply its degree.
        Polynomial Output(Json terms) => terms.AsPolynomial(n + m, Math.Max(lifting.Degree, 2)) is var output
            && output.Terms.All(term => term.Monomial.Factors.Count(factor => factor >= n) <= 1
                && term.Monomial.Factors.Sum(factor => factor >= n ? limits.GainDegree + 1 : 1) <= limits.BasisDegree + 1)
            ? output
            : throw new FormatException("its model has a term that the declared one cannot have");
        return new(
            new(
                model["whitening"].AsMatrix(n, n),
                [.. model["outputs"].AsArray(p).Select(Output)],
                model["residualScale"].AsMatrix(p, p),
                model["residualBound"].AsMatrix(n + m, n + m),
                model["noiseBound"].AsNumber()),
            json["decayRate"].AsNumber(),
            json["ultimateLevel"].AsNumber(),
            json["tau"].AsNumber(),
            json["shape"].AsMatrix(n, n),
            limits.Polynomials(json["gain"], m, limits.GainDegree),
            limits.Polynomials(json["closedLoop"], p, limits.BasisDegree),
            limits.Witness(json["decrease"]),
            [.. json["inputBounds"].AsArray(m).Select(limits.Witness)]);
    }
}
