using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Model.Declarations;

/// <summary>The entries at the end of Ψ that are placed by the data: radial basis functions, and then Fourier features.</summary>
/// <param name="RadialBases">How many of the first.</param>
/// <param name="Fourier">How many of the second.</param>
/// <param name="Width">Of both, in RMS distances of the windows from their mean.</param>
internal sealed record FeatureDeclaration(int RadialBases, int Fourier, double Width)
{
    /// <summary>Past these a function is a spike or a constant to the last digit, wherever the data are.</summary>
    private const double Narrowest = 1e-3, Widest = 1e3;

    public const string WidthRequirement = "a number from 0.001 to 1000";

    public static FeatureDeclaration None { get; } = new(0, 0, 1);

    public int Count => RadialBases + Fourier;

    /// <summary>The first argument that asks for any, or null.</summary>
    public string? Argument => RadialBases > 0 ? "RadialBases" : Fourier > 0 ? "FourierFeatures" : null;

    public IEnumerable<string> Names =>
    [
        .. Enumerable.Range(1, RadialBases).Select(number => $"rbf{Numbers.Format(number)}"),
        .. Enumerable.Range(1, Fourier).Select(number => $"fourier{Numbers.Format(number)}"),
    ];

    /// <summary>Why no design and no process model can have them. Null where there are none.</summary>
    public string? Refusal => Argument is null
        ? null
        : $"A lifting with {Argument} only predicts: no design and no process model has those functions in its model or its law. "
            + $"Remove {Argument}, or declare a second lifting without it.";

    public static bool IsWidth(double width) => width is >= Narrowest and <= Widest;

    /// <exception cref="FormatException">It is misshapen.</exception>
    public static FeatureDeclaration FromJson(Json? json) => json is null
        ? None
        : new(json["radialBases"].AsInteger(0, Limits.Size), json["fourier"].AsInteger(0, Limits.Size), json["width"].AsNumber());

    public Json ToJson() => Count == 0 ? Json.Null : Json.Object(("radialBases", RadialBases), ("fourier", Fourier), ("width", Width));
}
