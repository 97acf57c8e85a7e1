using KoopmanDsl.Generators.Emit.Liftings;
using KoopmanDsl.Model.Declarations;

namespace KoopmanDsl.Generators.Emit.Designs;

/// <summary>A controller's fields, and the private methods that every public one shares. All zeros is the operating point.</summary>
internal sealed class ControllerState(SourceFile source, LiftingDeclaration lifting, WindowCode window)
{
    private readonly CodeWriter _code = source.Members;

    /// <summary>The window, as the arguments of a formula.</summary>
    public string Window => window.IsShort ? CSharp.List(window.Entries.Select((_, i) => Entry(i))) : "_window";

    /// <summary>The buffer that a returned command lives in.</summary>
    public string Command => lifting.Inputs.Count == 1 ? "new(ref _command)" : "_command";

    public string IsFull => $"_goodSamples == {lifting.Delay}";

    /// <summary>The locals that hold a command.</summary>
    public string[] Inputs { get; } = [.. lifting.Inputs.Select((_, i) => $"u{i}")];

    public string[] Outputs { get; } = [.. lifting.Outputs.Select((_, i) => $"y{i}")];

    private string Results => CSharp.List(Inputs.Select(u => $"out double {u}"));

    public void WriteFields()
    {
        _code.Section("The window, as deviations from the operating point.");
        _code.Lines(window.IsShort ? window.Entries.Select((_, i) => $"private double {Entry(i)};") : ["private WindowBuffer _window;"]);
        _code.Section("How many of the newest samples were recorded and finite, up to the length of the window.");
        _code.Line("private int _goodSamples;");
        _code.Gap();
        _code.Line($"private {(lifting.Inputs.Count == 1 ? "double" : "CommandBuffer")} _command;");
    }

    public void Reset(CodeWriter code)
    {
        code.Lines(window.IsShort ? window.Entries.Select((_, i) => $"{Entry(i)} = 0;") : ["_window = default;"]);
        code.Lines("_goodSamples = 0;", "_command = default;");
    }

    /// <summary>Declares <see cref="Inputs"/>, and commands them from the present window.</summary>
    public string Compute() => Compute(Window);

    /// <summary>Pushes one sample into the window.</summary>
    public string[] Record(IEnumerable<string> inputs, IEnumerable<string> outputs) =>
        [$"PushOutputs({CSharp.List(outputs)});", .. lifting.IsState ? [] : new[] { $"SetInputs({CSharp.List(inputs)});" }];

    /// <summary>Commands and records, in the order that the window's coordinates ask for.</summary>
    public string[] Step(IEnumerable<string> outputs)
    {
        string push = Record([], outputs)[0];
        if (lifting.IsState)
        {
            return [push, Compute()];
        }

        // A command is finite, so it needs no check. Moving the window before the law leaves all the registers to the law.
        string[] store = [.. Inputs.Select((u, i) => Store(u, lifting.Layout.FirstOutput - Inputs.Length + i))];
        string copies = CSharp.List(window.Entries.Select(entry => entry.Code));
        return window.IsShort ? [$"var ({copies}) = ({Window});", push, Compute(copies), .. store] : [Compute(), push, .. store];
    }

    public void WritePrivateMembers()
    {
        WriteCommand();
        WriteSetter("PushOutputs", Outputs, lifting.Layout.NewestOutput, () =>
        {
            _code.Block($"if (_goodSamples < {lifting.Delay})", () => _code.Line("_goodSamples++;"));
            _code.Lines(
                lifting.Delay > 1 ? ["// The newest sample stays as well, so a value that is not finite leaves the last good one."] : []);
            window.Shift(_code, "_window", Entry);
        });
        if (!lifting.IsState)
        {
            WriteSetter("SetInputs", Inputs, lifting.Layout.FirstOutput - Inputs.Length, () => { });
        }

        WriteBuffer("WindowBuffer", window.IsShort ? 1 : window.Size);
        WriteBuffer("CommandBuffer", lifting.Inputs.Count);
    }

    private string Entry(int index) => window.IsShort ? $"_{window.Entries[index].Code}" : $"_window[{index}]";

    private string Store(string value, int entry) => $"{Entry(entry)} = {CSharp.Plus(value, -window.Signals[entry].Nominal)};";

    private string Compute(string arguments) => $"{source.FormulasName}.Command({arguments}, {Results});";

    private void WriteCommand()
    {
        CodeWriter code = source.Formulas;
        string arguments = window.IsShort ? CSharp.List(window.Entries.Select(entry => entry.Code)) : "window";
        code.Section("The law, clamped to the input bounds.");
        code.Block($"{CSharp.Inline}\npublic static void Command({window.Parameters}, {Results})", () =>
        {
            code.Line($"Law({arguments}, {CSharp.List(Inputs.Select(u => $"out {u}"))});");
            foreach ((SignalDeclaration input, string u) in lifting.Inputs.Zip(Inputs, (input, u) => (input, u)))
            {
                string clamped = $"double.MinNative(double.MaxNative({u}, {CSharp.Literal(input.Min)}), {CSharp.Literal(input.Max)})";
                code.Line($"{u} = !double.IsNaN({u}) ? {clamped} : {CSharp.Literal(input.Nominal)};", input.Name);
            }
        });
    }

    private void WriteSetter(string name, string[] values, int firstEntry, Action start) =>
        _code.Block($"{CSharp.Inline}\nprivate void {name}({CSharp.List(values.Select(value => $"double {value}"))})", () =>
        {
            start();
            for (int i = 0; i < values.Length; i++)
            {
                _code.Gap();
                _code.Line($"if (double.IsFinite({values[i]})) {Store(values[i], firstEntry + i)}");
                _code.Line("else _goodSamples = 0;");
            }
        });

    // The built-in Equals of an inline array throws, and a record or a struct that holds one would call it.
    private void WriteBuffer(string name, int length)
    {
        if (length > 1)
        {
            _code.Line($"[InlineArray({length})]");
            _code.Block($"private struct {name}", () =>
            {
                _code.Line("private double _first;");
                _code.Gap();
                _code.Line($"public override readonly bool Equals(object? obj) => obj is {name} other && this[..].SequenceEqual(other);");
                _code.Gap();
                _code.Line("public override readonly int GetHashCode() => _first.GetHashCode();");
            });
        }
    }
}
