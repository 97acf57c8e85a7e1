using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Model.Designs.Regulators;

/// <summary>A proof's assumption as a test of one sample: Σ errors² ≤ Σ allowances² + (noise + precision · rounding)².</summary>
/// <remarks>
/// The polynomials' variables are the law's features before the sample, its inputs, and the features after it. No proof rests on these
/// numbers: they can only make a controller say that it is not certified.
/// </remarks>
/// <param name="Errors">How the sample differs from the model's prediction.</param>
/// <param name="Allowances">What the bound allows of that.</param>
/// <param name="Noise">What it allows at the operating point.</param>
/// <param name="Rounding">How far the errors move if each signal is off by its own size.</param>
internal sealed record Assumption(IReadOnlyList<Polynomial> Errors, IReadOnlyList<Polynomial> Allowances, double Noise, double Rounding)
{
    /// <summary>The relative error of a signal that is put down to rounding. It is some thousands of the last digit of a double.</summary>
    public double Precision { get; init; } = 1e-12;

    /// <summary>The constant on the right of the test.</summary>
    public double SquaredFloor => Math.Pow(Noise + (Precision * Rounding), 2);

    /// <exception cref="FormatException">It is misshapen.</exception>
    public static Assumption FromJson(Json json, int features, int inputs, int degreeLimit)
    {
        Polynomial[] Polynomials(string name) => json[name].Items.Count is > 0 and var count && count <= features + inputs
            ? [.. json[name].Items.Select(terms => terms.AsPolynomial((2 * features) + inputs, degreeLimit))]
            : throw new FormatException($"the law's assumption has the wrong number of {name}");
        var read = new Assumption(Polynomials("errors"), Polynomials("allowances"), json["noise"].AsNumber(), json["rounding"].AsNumber());
        return Numbers.IsFinite(read.SquaredFloor) ? read : throw new FormatException("the law's assumption allows any noise");
    }

    public Json ToJson() => Json.Object(
        ("errors", Json.Array(Errors.Select(error => error.ToJson()))),
        ("allowances", Json.Array(Allowances.Select(allowance => allowance.ToJson()))),
        ("noise", Noise),
        ("rounding", Rounding));

    public Assumption ToSingle() =>
        new([.. Errors.Select(SinglePrecision.ToSingle)], [.. Allowances.Select(SinglePrecision.ToSingle)], Noise, Rounding)
        {
            Precision = 1e-6,
        };
}
