using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Processes;
using static KoopmanDsl.Model.Backends.CSharp.Parameter;

namespace KoopmanDsl.Model.Backends.CSharp;

/// <summary>The members of a lifting whose model is a process model. Its window is filtered, so it has members that move one on.</summary>
internal static class ProcessEmitter
{
    public static void Emit(SourceFile source, LiftingDeclaration lifting, DictionaryCode dictionary, ProcessModel? model)
    {
        ProcessCode? code = model is null ? null : new(source, lifting, model, dictionary.Entries);

        // Until the build has chosen the model there is no size, and every method throws.
        IReadOnlyList<string> names = code?.Names ?? [];
        int registers = model?.Window.Registers ?? 1;
        LiftingEmitter.WriteDescription(source, lifting, dictionary, names, Math.Max(1, names.Count), registers);

        const string Window = "The window, in the user's units and in the order of Names.";
        Parameter xi = In("xi", registers, Window), moved = Out("xi", registers, Window);
        Parameter u = In("u", lifting.Drivers, "The present inputs, then the disturbances");
        Parameter y = In("y", lifting.Outputs, "The present outputs");
        source.Method(
            "Fills a window as for a plant that has long rested at this sample.",
            "public static void Rest",
            [moved, u, y],
            code is null ? null : code.Rest);
        source.Method("Moves a window on by one sample.", "public static void Record", [moved, u, y], code is null ? null : code.Record);
        source.Method(
            "Computes Ψ: the window as the model scales it, the monomials that the model uses, and the custom observables.",
            "public static void Lift",
            [xi, Out("z", names.Count, "Receives Ψ, in the order of Names.")],
            code is null ? null : code.Lift);
        source.Method(
            "Predicts the present outputs from the samples before them, in the user's units. The present inputs have no effect yet.",
            "public static void Predict",
            [xi, u, Out("y", lifting.Outputs, "Receives the present outputs")],
            code is null ? null : code.Predict);
        LiftingEmitter.WriteSimulate(source, xi, code is null ? null : code.Simulate);
    }
}
