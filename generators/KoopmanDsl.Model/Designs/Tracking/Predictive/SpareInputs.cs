using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Model.Designs.Tracking;

/// <summary>The slow loops that bring spare inputs to where they are preferred. They are part of the proven law.</summary>
/// <remarks>Each has an error, Weights·u − Rest, in half ranges of the inputs. It follows the outputs' errors in x.</remarks>
/// <param name="Weights">For each loop, one on each input in the window's units.</param>
/// <param name="Rests">For each loop.</param>
/// <param name="Gains">The further columns of K.</param>
internal sealed record SpareInputs(double[][] Weights, double[] Rests, Polynomial[][] Gains)
{
    public static SpareInputs None { get; } = new([], [], []);

    public int Count => Rests.Length;

    /// <exception cref="FormatException">It is misshapen.</exception>
    public static SpareInputs FromJson(Json json, int inputs, int variables)
    {
        int count = json["rests"].Items.Count;
        Polynomial[] Row(Json row) => [.. row.AsArray(count).Select(terms => terms.AsPolynomial(variables, TrackingLaw.HighestDegree))];
        return count > 0 && count < inputs
            ? new(
                json["weights"].AsMatrix(count, inputs),
                json["rests"].AsNumbers(count),
                [.. json["gains"].AsArray(inputs).Select(Row)])
            : throw new FormatException("the spare inputs are amiss");
    }

    public Json ToJson() => Count == 0 ? Json.Null : Json.Object(
        ("weights", Json.Array(Weights)),
        ("rests", Json.Array(Rests)),
        ("gains", Json.Array(Gains.Select(row => Json.Array(row.Select(gain => gain.ToJson()))))));

    public SpareInputs Rounded(Func<double, double> round, Func<Polynomial, Polynomial> roundTerms) => Count == 0 ? this : new(
        [.. Weights.Select(row => row.Select(round).ToArray())],
        [.. Rests.Select(round)],
        [.. Gains.Select(row => row.Select(roundTerms).ToArray())]);
}
