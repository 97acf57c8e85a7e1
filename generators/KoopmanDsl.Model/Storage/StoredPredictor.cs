using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Model.Storage;

/// <summary>Ψ⁺ = AΨ + B₀u + B̃(u ⊗ Ψ), by rows, in deviations from the operating point. A linear model's B̃ has no columns.</summary>
internal sealed class StoredPredictor(double[][] a, double[][] b0, double[][] bTilde)
{
    /// <summary>Null where the lifting has none.</summary>
    public FeatureMap? Features { get; init; }

    /// <summary>A linear model's "bTilde" may be absent, null, empty or all zero.</summary>
    public static StoredPredictor FromJson(Json json, LiftingDeclaration lifting)
    {
        double[][] Matrix(string name, int columns) => json[name].AsMatrix(lifting.Size, columns);
        if (lifting.IsLinear && json.Find("bTilde")?.OrNull()?.Items.Any(row => row.Items.Any(entry => entry.AsNumber() != 0)) == true)
        {
            throw new FormatException("a linear model has bilinear terms");
        }

        return new(
            Matrix("a", lifting.Size),
            Matrix("b0", lifting.Inputs.Count),
            lifting.IsLinear || lifting.Inputs.Count == 0
                ? [.. Enumerable.Repeat<double[]>([], lifting.Size)]
                : Matrix("bTilde", lifting.Inputs.Count * lifting.Size))
        {
            Features = lifting.Features.Count == 0 ? null : FeatureMap.FromJson(json["features"], lifting),
        };
    }

    /// <summary>One row of [A B₀ B̃].</summary>
    public double[] Row(int index) => [.. a[index], .. b0[index], .. bTilde[index]];

    public Json ToJson() => Json.Object(("a", Json.Array(a)), ("b0", Json.Array(b0)), ("bTilde", Json.Array(bTilde)))
        .Plus(("features", Features?.ToJson() ?? Json.Null));
}
