using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Model.Storage;

/// <summary>Where the data have placed a lifting's features. They are functions of x, the window's deviations times the scales.</summary>
/// <param name="Scales">One for each entry of the window.</param>
/// <param name="RadialBases">exp(−‖x − centre‖²/2) − offset, for each.</param>
/// <param name="Fourier">cos(frequency·x + phase) − offset, for each.</param>
internal sealed record FeatureMap(double[] Scales, IReadOnlyList<Feature> RadialBases, IReadOnlyList<Feature> Fourier)
{
    /// <exception cref="FormatException">It is misshapen.</exception>
    public static FeatureMap FromJson(Json json, LiftingDeclaration lifting)
    {
        int size = lifting.Layout.Size;
        return new(
            json["scales"].AsNumbers(size),
            [.. json["radialBases"].AsArray(lifting.Features.RadialBases)
                .Select(basis => new Feature(basis["centre"].AsNumbers(size), 0, basis["offset"].AsNumber()))],
            [.. json["fourier"].AsArray(lifting.Features.Fourier)
                .Select(wave => new Feature(wave["frequency"].AsNumbers(size), wave["phase"].AsNumber(), wave["offset"].AsNumber()))]);
    }

    /// <summary>The rows that the run-time library evaluates, with a column for each feature.</summary>
    public double[][] Table(IReadOnlyList<Feature> features) =>
    [
        .. Scales.Select(double[] (_, entry) => [.. features.Select(feature => feature.Vector[entry])]),
        [.. features.Select(feature => feature.Phase)],
        [.. features.Select(feature => feature.Offset)],
    ];

    public Json ToJson() => Json.Object(
        ("scales", Json.Array(Scales)),
        ("radialBases", Json.Array(RadialBases.Select(f => Json.Object(("centre", Json.Array(f.Vector)), ("offset", f.Offset))))),
        ("fourier", Json.Array(
            Fourier.Select(f => Json.Object(("frequency", Json.Array(f.Vector)), ("phase", f.Phase), ("offset", f.Offset))))));
}

/// <summary>One function of a <see cref="FeatureMap"/>.</summary>
/// <param name="Vector">Its centre, or its frequency.</param>
/// <param name="Phase">0 for a radial basis function.</param>
/// <param name="Offset">What makes it vanish at the operating point.</param>
internal sealed record Feature(double[] Vector, double Phase, double Offset);
