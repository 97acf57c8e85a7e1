using KoopmanDsl.Model.Declarations;

namespace KoopmanDsl.Model.Backends.CSharp;

/// <summary>Writes a lifting's declaration as the run-time library's <c>LiftingSpec</c>.</summary>
internal static class SpecWriter
{
    public static void Write(CodeWriter code, LiftingDeclaration lifting, DictionaryCode dictionary)
    {
        code.Line("public static readonly global::KoopmanDsl.LiftingSpec Value = new(");
        code.Line($"    Inputs: {Signals(lifting.Inputs)},");
        code.Block(
            $"    Outputs: {Signals(lifting.Outputs)})",
            () =>
            {
                code.Lines(
                    $"Delay = {lifting.Delay},",
                    $"Degree = {lifting.Degree},",
                    $"Model = global::KoopmanDsl.SurrogateModel.{(lifting.IsLinear ? "Linear" : "Bilinear")},",
                    $"Coordinates = global::KoopmanDsl.Coordinates.{(lifting.IsState ? "State" : "InputOutput")},",
                    $"Ridge = {CSharpText.Literal(lifting.Ridge)},",
                    $"Terms = {lifting.Terms},",
                    $"Horizon = {lifting.Horizon},");
                code.Lines(lifting.Features is { Count: > 0 } features
                    ?
                    [
                        $"RadialBases = {features.RadialBases},",
                        $"FourierFeatures = {features.Fourier},",
                        $"FeatureWidth = {CSharpText.Literal(features.Width)},",
                    ]
                    : []);
                code.Lines(lifting.Disturbances.Count == 0 ? [] : [$"Disturbances = {Signals(lifting.Disturbances)},"]);
                code.Lines(lifting.Pole is { } pole ? [$"Pole = {CSharpText.Literal(pole)},"] : []);
                code.Lines(lifting.Automatic is var (keepsDelay, keepsDegree)
                    ?
                    [
                        "Automatic = true,",
                        $"IsDelayFixed = {CSharpText.Literal(keepsDelay)},",
                        $"IsDegreeFixed = {CSharpText.Literal(keepsDegree)},",
                    ]
                    : []);
                if (lifting.Observables.Count > 0)
                {
                    code.Block("Observables =", () => code.Lines(lifting.Observables.Select(Observable)), "[", "],");
                }
            },
            close: "};");

        string Observable(ObservableDeclaration observable, int index) =>
            $"new({CSharpText.Literal(observable.Name)}, static xi => {dictionary.Observable(index, entry => $"xi[{entry}]")}) "
            + $"{{ LipschitzBound = {CSharpText.Literal(observable.LipschitzBound)} }},";
    }

    private static string Signals(IEnumerable<SignalDeclaration> signals) => $"[{CSharpText.List(signals.Select(Signal))}]";

    private static string Signal(SignalDeclaration signal) =>
        $"new({CSharpText.Literal(signal.Name)}, "
        + $"{CSharpText.List(new[] { signal.Min, signal.Max, signal.Nominal }.Select(CSharpText.Literal))})"
        + (signal.Options.Any() ? $" {{ {CSharpText.List(signal.Options.Select(Option))} }}" : "");

    private static string Option((string Name, double Value) option) =>
        $"{option.Name} = "
        + (option.Name == nameof(SignalDeclaration.DeadTime) ? $"{(int)option.Value}" : CSharpText.Literal(option.Value));
}
