using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Storage;
using static KoopmanDsl.Model.Backends.CSharp.Parameter;

namespace KoopmanDsl.Model.Backends.CSharp;

/// <summary>The members of a <c>[Lifting]</c>.</summary>
internal static class LiftingEmitter
{
    private const string Strings = "global::System.Collections.Generic.IReadOnlyList<string>", SpecType = "global::KoopmanDsl.LiftingSpec";

    public static void Emit(SourceFile source, LiftingDeclaration lifting, StoredFile? file)
    {
        DictionaryCode dictionary = new(source, lifting);
        dictionary.WriteObservables();
        if (lifting.ProcessFeature is not null)
        {
            ProcessEmitter.Emit(source, lifting, dictionary, file?.Model);
            return;
        }

        WriteDescription(source, lifting, dictionary, lifting.Names(), lifting.Size, lifting.Layout.Size);

        // Features are placed by the data, so a lifting with any cannot lift until it is built.
        FeatureWriter? features = file?.Predictor?.Features is { } map ? new(source, lifting, map) : null;
        LiftWriter lift = new(source, lifting, dictionary, features);
        bool canLift = lifting.Features.Count == 0 || features is not null;
        source.Method(
            "Computes Ψ: the window's deviations from the operating point, their monomials, and the custom observables."
                + (lifting.Features.Count == 0 ? "" : " The features come last."),
            (lift.IsInlined ? CSharpText.Inline + "\n" : "") + "public static void Lift",
            [Window(lifting.WindowNames()), Out("z", lifting.Size, "Receives Ψ, in the order of Names.")],
            canLift ? lift.Lift : null);
        source.Method(
            "Lifts many windows at once, with SIMD across them.",
            "public static void LiftBatch",
            [
                In("xi", length: null, "The windows, in the user's units: entry j of sample k is at j * count + k."),
                Out("z", length: null, "Receives Ψ of each: entry j of sample k is at j * count + k."),
            ],
            canLift ? lift.LiftBatch : null);
        if (lifting.HasData)
        {
            WriteSurrogate(source, lifting, file?.Predictor is { } predictor ? new(source, lifting, dictionary, predictor) : null);
        }
    }

    public static void WriteDescription(
        SourceFile source, LiftingDeclaration lifting, DictionaryCode dictionary, IReadOnlyList<string> entries, int size, int windowSize)
    {
        source.Constant("N, the number of entries of Ψ.", "Size", size);
        source.Constant("The number of entries of the window ξ.", "WindowSize", windowSize);
        string names = source.Lazy(
            "Names", code => code.Collection($"public static readonly {Strings} Value =", [entries.Select(CSharpText.Literal)]));
        source.Property("The name of each entry of Ψ. The first WindowSize are those of the window.", $"static {Strings} Names", names);
        string spec = source.Lazy("Spec", code => SpecWriter.Write(code, lifting, dictionary));
        source.Property("This declaration as a value, for fitting and designing at run time.", $"static {SpecType} Spec", spec);
    }

    private static void WriteSurrogate(SourceFile source, LiftingDeclaration lifting, SurrogateWriter? surrogate)
    {
        Parameter input = In("u", lifting.Inputs, "The present inputs");
        string predicted = lifting.IsState ? "next state" : "present outputs";
        source.Method(
            $"Predicts the {predicted}, in the user's units.",
            "public static void Predict",
            [Window(lifting.WindowNames()), input, Out("y", lifting.Outputs, $"Receives the {predicted}")],
            surrogate is null ? null : surrogate.Predict);
        source.Method(
            "Moves Ψ on by one sample with the surrogate alone, without lifting again.",
            "public static void Advance",
            [In("z", lifting.Size, "Ψ."), input, Out("next", lifting.Size, "Receives the next Ψ. It may be z itself.")],
            surrogate is null ? null : surrogate.Advance);
        WriteSimulate(source, Window(lifting.WindowNames()), surrogate is null ? null : surrogate.Simulate);
    }

    public static void WriteSimulate(SourceFile source, Parameter window, Action<CodeWriter>? body) => source.Method(
        "Predicts in free run, lifting again at each step. Returns the number of finite steps, and fills those after them with NaN.",
        "public static int Simulate",
        [
            window,
            In("inputs", length: null, "The inputs, one sample after another."),
            Out("outputs", length: null, "Receives the predictions, one sample after another. Its length sets the number of steps."),
        ],
        body);
}
