using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Model.Designs.Regulators;

/// <summary>The law of a regulator: u = nominal + numerator / denominator, and its level V = ‖Gf‖².</summary>
/// <param name="UsesDictionary">If so, the features f are Ψ, and if not, the window's deviations. The polynomials are in f.</param>
/// <param name="Level">The rows of the square G. A row may stop at its diagonal, where the rest is zero.</param>
/// <param name="Numerators">One for each input.</param>
/// <param name="Denominator">Null stands for 1.</param>
internal sealed record ControlLaw(bool UsesDictionary, double[][] Level, IReadOnlyList<Polynomial> Numerators, Polynomial? Denominator)
    : Law
{
    private const int DegreeLimit = 64;

    /// <summary>What the controller tests its newest reading against. A law with no guarantee has none, nor has one of format 1.</summary>
    public Assumption? Assumption { get; init; }

    /// <summary>Null until <see cref="WithModel"/>, and where there is none. The last good reading then stands in for a lost one.</summary>
    public Forecast? Forecast { get; init; }

    /// <summary>Whether the region is V ≤ 1 with the past inputs in range. If not, V ≤ 1 must keep them there by itself.</summary>
    public bool TestsPastInputs => Assumption is not null && !UsesDictionary;

    public static ControlLaw FromJson(Json json, LiftingDeclaration lifting)
    {
        bool usesDictionary = json["features"].AsString() switch
        {
            "lifted" => true,
            "window" => false,
            _ => throw new FormatException("the law's features are neither \"window\" nor \"lifted\""),
        };
        int features = usesDictionary ? lifting.Size : lifting.Layout.Size;
        return new(
            usesDictionary,
            [.. json["level"].AsArray(features).Select((row, index) => row.AsNumbers(row.Items.Count == features ? features : index + 1))],
            [.. json["numerators"].AsArray(lifting.Inputs.Count).Select(terms => terms.AsPolynomial(features, DegreeLimit))],
            json["denominator"].OrNull()?.AsPolynomial(features, DegreeLimit))
        {
            Assumption = json.Find("assumption") is { } test
                ? Assumption.FromJson(test, features, lifting.Inputs.Count, DegreeLimit)
                : null,
        };
    }

    public override Law WithModel(Json members, LiftingDeclaration lifting) => this with { Forecast = Forecast.In(members, lifting, this) };

    /// <summary>G, with every row whole.</summary>
    public double[][] SquareLevel() => [.. Level.Select(double[] (row) => [.. row, .. new double[Level.Length - row.Length]])];

    public override Json ToJson() => Json.Object(
        ("features", UsesDictionary ? "lifted" : "window"),
        ("level", Json.Array(Level)),
        ("numerators", Json.Array(Numerators.Select(numerator => numerator.ToJson()))),
        ("denominator", Denominator.ToJson())).Plus(("assumption", Assumption?.ToJson() ?? Json.Null));

    public override LoopProgram Lower(LiftingDeclaration lifting, bool isGuaranteed) =>
        new RegulatorLoop(lifting, this).Lower(isGuaranteed);

    public override Law ToSingle() => this with
    {
        Level = Level.ToSingle(),
        Numerators = [.. Numerators.Select(SinglePrecision.ToSingle)],
        Denominator = Denominator?.ToSingle(),
        Assumption = Assumption?.ToSingle(),
        Forecast = Forecast?.ToSingle(),
    };

    public override IEnumerable<Formula> Describe(LiftingDeclaration lifting)
    {
        WindowEntries window = new(lifting);
        IReadOnlyList<Operand> features = UsesDictionary ? new DictionaryEntries(lifting, window).Operands : window.Operands;
        foreach ((SignalDeclaration input, Polynomial numerator) in
            lifting.Inputs.Zip(Numerators, (input, numerator) => (input, numerator)))
        {
            yield return Denominator is null
                ? Formula.Of(input.Name, Polynomial.Constant(input.Nominal) + numerator, features)
                : Formula.Of($"{input.Name} = {Formula.Number(input.Nominal)} + N / D, with N", numerator, features);
        }

        if (Denominator is not null)
        {
            yield return Formula.Of("D", Denominator, features);
        }

        yield return Formula.Sentence(
            (lifting.IsState ? "On the right, each state is less its operating point. "
                : "On the right, a name that ends in _k is that signal k samples ago, less its operating point. ")
            + "Each command is clamped to its limits, and is the operating point where the law is not a number. "
            + "A lost reading is replaced by " + (Forecast is null ? "the last good one." : "the model's forecast."));
    }
}
