using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Optimization.Proof;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Verification.Regulators;

/// <summary>Writes the parts that SOS proofs share. <see cref="ProofLimits"/> reads them.</summary>
internal static class WitnessJson
{
    public static Json ToJson(this SosWitness witness) =>
        Json.Object(("gram", Write(witness.Gram)), ("multiplier", Write(witness.Multiplier)));

    public static Json ToJson(this Polynomial[][] matrix) =>
        Json.Array(matrix.Select(row => Json.Array(row.Select(entry => entry.ToJson()))));

    private static Json Write(GramMatrix? gram) => gram is null ? Json.Null : Json.Object(
        ("basis", Json.Array(gram.Basis.Select(element =>
            Json.Object(("row", element.Row), ("factors", Json.Array(element.Monomial.Factors.Select(factor => (double)factor))))))),
        ("lower", Json.Array(gram.Lower)));
}
