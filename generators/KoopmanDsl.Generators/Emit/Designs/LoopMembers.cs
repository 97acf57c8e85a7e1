using KoopmanDsl.Model.Declarations;
using static KoopmanDsl.Generators.Emit.SpanParameter;

namespace KoopmanDsl.Generators.Emit.Designs;

/// <summary>What a control loop calls: <c>Step</c>, <c>Command</c>, <c>Record</c> and <c>Reset</c>.</summary>
internal sealed class LoopMembers(SourceFile source, LiftingDeclaration lifting, ControllerState? state)
{
    private const string CommandSummary =
        "Evaluates the law at the present window, clamped to the input bounds. NaN gives the nominal input.";

    private const string RecordSummary = "Pushes one sample into the window. A value that is not finite is replaced by the last good one.";

    private readonly string _readOnly = source.Type.IsStruct ? "readonly " : "";

    private string StepSummary => lifting.IsState
        ? "One sample of the loop: records the state, then commands."
        : "One sample of the loop: commands from the past samples, then records that command with the present outputs.";

    private SpanParameter Reading => In("y", lifting.Outputs, lifting.IsState ? "The measured state" : "The measured outputs");

    private SpanParameter Commanded => Out("u", lifting.Inputs, "Receives the inputs to apply");

    public void Write()
    {
        WriteSpanMembers();
        if (lifting.Inputs.Count == 1 && lifting.Outputs.Count == 1)
        {
            WriteScalarMembers();
        }

        Method("Puts the window back at the operating point.", "public void Reset", [], (code, fields) => fields.Reset(code));
        state?.WritePrivateMembers();
    }

    private static IEnumerable<string> Store(ControllerState fields) => fields.Inputs.Select((u, i) => $"u[{i}] = {u};");

    private void WriteSpanMembers()
    {
        string[] y = [.. lifting.Outputs.Select((_, i) => $"y[{i}]")];
        Method(StepSummary, "public void Step", [Reading, Commanded], (code, fields) => code.Lines([.. fields.Step(y), .. Store(fields)]));
        Method(
            StepSummary + " The result is valid until the next call.",
            $"{(source.Type.IsStruct ? "[global::System.Diagnostics.CodeAnalysis.UnscopedRef]\n" : "")}public ReadOnlySpan<double> Step",
            [Reading with { Type = "scoped ReadOnlySpan<double>", Length = null }],
            (code, fields) => code.Lines($"Span<double> u = {fields.Command};", "Step(y, u);", "return u;"));
        Method(
            CommandSummary,
            $"public {_readOnly}void Command",
            [Commanded],
            (code, fields) => code.Lines([fields.Compute(), .. Store(fields)]));
        Method(
            RecordSummary,
            "public void Record",
            [In("u", lifting.Inputs, "The inputs that were applied"), Reading],
            (code, fields) => code.Lines(fields.Record(lifting.Inputs.Select((_, i) => $"u[{i}]"), y)));
    }

    private void WriteScalarMembers()
    {
        SpanParameter y = Reading with { Type = "double", Length = null };
        SpanParameter u = In("u", lifting.Inputs, "The input that was applied") with { Type = "double", Length = null };
        Method(StepSummary, "public double Step", [y], (code, fields) => code.Lines([.. fields.Step(["y"]), "return u0;"]));
        Method(CommandSummary, $"public {_readOnly}double Command", [], (code, fields) => code.Lines(fields.Compute(), "return u0;"));
        Method(RecordSummary, "public void Record", [u, y], (code, fields) => code.Lines(fields.Record(["u"], ["y"])));
    }

    private void Method(string summary, string header, SpanParameter[] parameters, Action<CodeWriter, ControllerState> body) =>
        source.Method(summary, header, parameters, state is null ? null : code => body(code, state));
}
