using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Symbolics.Expressions;

namespace KoopmanDsl.Generators.Emit.Liftings;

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
                    $"Ridge = {CSharp.Literal(lifting.Ridge)},",
                    $"Terms = {lifting.Terms},",
                    $"Horizon = {lifting.Horizon},");
                if (lifting.Observables.Count > 0)
                {
                    code.Block("Observables =", () => code.Lines(lifting.Observables.Select(Observable)), "[", "],");
                }
            },
            close: "};");

        string Observable(ObservableDeclaration observable, int index) =>
            $"new({CSharp.Literal(observable.Name)}, static xi => {dictionary.Observable(index, entry => $"xi[{entry}]")}) "
            + $"{{ LipschitzBound = {CSharp.Literal(observable.LipschitzBound)} }},";
    }

    private static string Signals(IEnumerable<SignalDeclaration> signals) => $"[{CSharp.List(signals.Select(Signal))}]";

    private static string Signal(SignalDeclaration signal) =>
        $"new({CSharp.Literal(signal.Name)}, {CSharp.List(new[] { signal.Min, signal.Max, signal.Nominal }.Select(CSharp.Literal))})";
}
