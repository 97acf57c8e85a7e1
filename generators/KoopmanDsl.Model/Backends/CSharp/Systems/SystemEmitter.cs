using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Storage;
using static KoopmanDsl.Model.Backends.CSharp.Parameter;

namespace KoopmanDsl.Model.Backends.CSharp;

/// <summary>The members of a <c>[KoopmanSystem]</c>.</summary>
internal sealed class SystemEmitter(SourceFile source, SystemDeclaration system, SignalNames names)
{
    private readonly string[] _states = names.Of(system.States), _inputs = names.Of(system.Drivers);

    private Parameter State => In("x", system.States, "The state");

    private Parameter Input =>
        In("u", system.Drivers, system.Disturbances.Count == 0 ? "The inputs" : "The inputs, then the disturbances");

    public static void Emit(SourceFile source, SystemDeclaration system, StoredFile? _)
    {
        // The JSON is one line, and escapes every quote in it, so three quotes can enclose it. Other line separators remain.
        string json = system.ToJson().ToString();
        source.Attributes.Add(
            $"[GeneratedSystem({(CSharpText.Comment(json) == json ? $"\"\"\"{json}\"\"\"" : CSharpText.Literal(json))})]");
        source.Constant("The number of states.", "StateCount", system.States.Count);
        source.Constant("The number of inputs.", "InputCount", system.Inputs.Count);
        if (system.Disturbances.Count > 0)
        {
            source.Constant("The number of disturbances.", "DisturbanceCount", system.Disturbances.Count);
        }

        source.Constant("The number of outputs.", "OutputCount", system.Outputs.Count);
        source.Members.Summary(system.SampleTime is null ? "One sample, since no sample time is declared." : "The time between samples.");
        source.Members.Line($"public const double SampleTime = {CSharpText.Literal(system.SampleTime ?? 1)};");

        SystemEmitter emitter = new(source, system, new(system.Signals));
        emitter.WriteStep();
        emitter.WriteMeasure();
    }

    private void WriteStep()
    {
        if ((system.Derivative ?? system.Transition) is not { } equation)
        {
            return;
        }

        string name = system.Derivative is null ? "Transition" : "Derivative";
        EquationWriter.Write(source, name, equation, [.. _states, .. _inputs], _states.Length);
        RungeKuttaWriter? integrator = system.Derivative is null ? null : new($"{source.FormulasName}.{name}", _states, _inputs);
        Method(
            $"Moves the state on by one sample{(integrator is null ? "" : ", by one RK4 step with the inputs held")}.",
            "Step",
            [Out("x", system.States, "The state, which the next one replaces"), Input],
            integrator is null ? Call(name, _states.Select((_, i) => $"out x[{i}]")) : integrator.Step);
        Jacobians(
            "Step", "x⁺", _states.Length, integrator is null ? Call($"{name}Jacobians", ["byState", "byInput"]) : integrator.Jacobians);
    }

    private void WriteMeasure()
    {
        if (system.Measurement is { } equation)
        {
            EquationWriter.Write(source, "Measurement", equation, [.. _states, .. _inputs], _states.Length);
            Method(
                "Computes the outputs.",
                "Measure",
                [State, Input, Out("y", system.Outputs, "Receives the outputs")],
                Call("Measurement", system.Outputs.Select((_, i) => $"out y[{i}]")));
            Jacobians("Measure", "y", system.Outputs.Count, Call("MeasurementJacobians", ["byState", "byInput"]));
        }
    }

    private void Jacobians(string method, string result, int rows, Action<CodeWriter> body) => Method(
        $"Computes the exact derivatives of {method}.",
        $"{method}Jacobians",
        [
            State,
            Input,
            Out("byState", rows * _states.Length, $"Receives ∂{result}/∂x, {rows} by {_states.Length}, row-major."),
            Out("byInput", rows * _inputs.Length, $"Receives ∂{result}/∂u, {rows} by {_inputs.Length}, row-major."),
        ],
        body);

    private Action<CodeWriter> Call(string formula, IEnumerable<string> results) =>
        code => code.Line($"{source.FormulasName}.{formula}({CSharpText.List([.. _states, .. _inputs, .. results])});");

    private void Method(string summary, string name, Parameter[] parameters, Action<CodeWriter> body) =>
        source.Method(summary, $"public static void {name}", parameters, code =>
        {
            code.Lines(_states.Select((state, i) => $"double {state} = x[{i}];"));
            code.Lines(_inputs.Select((input, i) => $"double {input} = u[{i}];"));
            body(code);
        });
}
