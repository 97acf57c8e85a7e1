using KoopmanDsl.Model.Loops;
using static KoopmanDsl.Model.Backends.CSharp.Parameter;

namespace KoopmanDsl.Model.Backends.CSharp;

/// <summary>The public methods of a controller. Each hands over to a routine of its program, and without a program it throws.</summary>
internal sealed class LoopMembers(SourceFile source, LoopInterface signals, LoopProgram? program)
{
    private const string CommandSummary =
        "Evaluates the law at the present window, clamped to the input bounds. NaN gives the nominal input, "
        + "and a timeout the safe or the last one.";

    private readonly string _readOnly = source.Type.IsStruct ? "readonly " : "";

    private bool Tracks => signals.SetPoints.Count > 0;

    private string AppliedHeader => $"public void {source.Type.NameFor("Applied")}";

    private Parameter Readings => In(Tracks ? "readings" : "y", signals.Readings, "The present readings");

    private Parameter Applied => In("u", signals.Inputs, "The inputs that were applied");

    private Parameter Commanded => Out("u", signals.Inputs, "Receives the inputs to apply");

    /// <summary>What a step takes.</summary>
    private Parameter[] Given => Tracks ? [In("setPoint", signals.SetPoints, "The set points"), Readings] : [Readings];

    public void Write()
    {
        WriteSpanMembers();
        if (signals.Inputs.Count == 1 && signals.Readings.Count == 1)
        {
            WriteScalarMembers();
        }

        if (signals.Inputs.Count == 1)
        {
            Method(LoopInterface.AppliedSummary, AppliedHeader, [Scalar(Applied)], (loop, run) => [loop.InvokeInto(run.Applied, ["u"])]);
        }

        if (signals.Window is { } window)
        {
            WriteWindowMembers(Window(window));
        }

        Method(signals.ResetSummary, "public void Reset", [], (_, _) => [$"{LoopStruct.Field} = default;"]);
    }

    private static IEnumerable<string> Entries(params Parameter[] spans) =>
        spans.SelectMany(span => Enumerable.Range(0, span.Length ?? 0).Select(i => $"{span.Name}[{i}]"));

    private static Parameter Scalar(Parameter span) =>
        span with { Type = "double", Name = span.Name == "readings" ? "y" : span.Name, Length = null };

    private void WriteSpanMembers()
    {
        WriteStep();
        if (!Tracks)
        {
            Method(
                signals.StepSummary + " The result is valid until the next call.",
                $"{(source.Type.IsStruct ? "[global::System.Diagnostics.CodeAnalysis.UnscopedRef]\n" : "")}"
                + "public ReadOnlySpan<double> Step",
                [Readings with { Type = "scoped ReadOnlySpan<double>", Length = null }],
                (loop, _) => [$"Span<double> u = {loop.Command};", "Step(y, u);", "return u;"]);
        }

        Method(
            signals.RecordSummary,
            "public void Record",
            [Applied, Readings],
            (loop, run) => [loop.InvokeInto(run.Record, Entries(Applied, Readings))]);
        Method(LoopInterface.AppliedSummary, AppliedHeader, [Applied], (loop, run) => [loop.InvokeInto(run.Applied, Entries(Applied))]);
    }

    private void WriteStep()
    {
        if (signals.Preview == 0)
        {
            Method(
                signals.StepSummary, "public void Step", [.. Given, Commanded], (loop, run) => [loop.InvokeInto(run.Step, Entries(Given))]);
            return;
        }

        (int width, Parameter present) = (signals.SetPoints.Count, Given[0]);
        string summary = $"{present.Summary} Those of the {signals.Preview} samples after this one may follow, sample by sample.";
        IEnumerable<string> Arguments(int given) =>
            Enumerable.Range(0, signals.SetPointCount).Select(i => $"setPoint[{i % given}]").Concat(Entries(Readings));

        // One choice between two calls. With a choice for each argument, the JIT would save all the others each time.
        Method(
            signals.StepSummary,
            "public void Step",
            [present with { Length = null, Summary = summary }, Readings, Commanded],
            (loop, run) =>
            [
                $"if (setPoint.Length == {width})",
                "{",
                $"    {loop.InvokeInto(run.Step, Arguments(width))}",
                "    return;",
                "}",
                "",
                $"KoopmanSpans.Require(setPoint, {signals.SetPointCount});",
                loop.InvokeInto(run.Step, Arguments(signals.SetPointCount)),
            ]);
    }

    private void WriteScalarMembers()
    {
        Parameter[] given = [.. Given.Select(Scalar)];
        IEnumerable<string> arguments = Enumerable.Repeat(given[0].Name, signals.Preview).Concat(given.Select(parameter => parameter.Name));
        Method(
            signals.StepSummary,
            $"{CSharpText.Inline}\npublic double Step",
            given,
            (loop, run) => [$"return {loop.Invoke(run.Step, arguments)};"]);
        Method(
            signals.RecordSummary,
            "public void Record",
            [Scalar(Applied), Scalar(Readings)],
            (loop, run) => [loop.InvokeInto(run.Record, ["u", "y"])]);
        if (signals.Window is not null)
        {
            Method(
                CommandSummary,
                $"public {_readOnly}double Command",
                [],
                (loop, run) => [$"return {loop.Invoke(run.Window!.Command, [])};"]);
        }
    }

    private void WriteWindowMembers(Parameter xi)
    {
        Method(CommandSummary, $"public {_readOnly}void Command", [Commanded], (loop, run) => [loop.InvokeInto(run.Window!.Command, [])]);
        Method(
            "Evaluates the law at any window, without clamping.",
            "public static void Law",
            [xi, Out("u", signals.Inputs, "Receives the inputs")],
            (loop, run) => [loop.InvokeInto(run.Window!.LawAt, ["xi"])]);
        Method(
            "Evaluates Level at any window.",
            "public static double LevelAt",
            [xi],
            (loop, run) => [$"return {loop.Invoke(run.Window!.LevelAt, ["xi"])};"]);
    }

    private void Method(string summary, string header, Parameter[] parameters, Func<LoopStruct, LoopProgram, string[]> body) =>
        source.Method(summary, header, parameters, program is null ? null : code => code.Lines(body(new(source, program), program)));
}
