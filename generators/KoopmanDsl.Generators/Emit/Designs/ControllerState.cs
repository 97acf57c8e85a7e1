using KoopmanDsl.Generators.Declarations;
using KoopmanDsl.Generators.Emit.Liftings;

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

    /// <summary>The locals of <c>ComputeCommand</c>'s results.</summary>
    public string[] Inputs { get; } = [.. lifting.Inputs.Select((_, i) => $"u{i}")];

    public string[] Outputs { get; } = [.. lifting.Outputs.Select((_, i) => $"y{i}")];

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

    /// <summary>A call that pushes one sample into the window.</summary>
    public string Push(IEnumerable<string> inputs, IEnumerable<string> outputs) =>
        $"PushSample({CSharp.List(lifting.IsState ? outputs : inputs.Concat(outputs))});";

    public void WritePrivateMembers(string readOnly)
    {
        WriteCompute(readOnly);
        WritePush();
        WriteBuffer("WindowBuffer", window.IsShort ? 1 : window.Size);
        WriteBuffer("CommandBuffer", lifting.Inputs.Count);
    }

    private string Entry(int index) => window.IsShort ? $"_{window.Entries[index].Code}" : $"_window[{index}]";

    private void WriteCompute(string readOnly)
    {
        _code.Gap();
        _code.Line(CSharp.Inline);
        _code.Block($"private {readOnly}void ComputeCommand({CSharp.List(Inputs.Select(u => $"out double {u}"))})", () =>
        {
            _code.Line($"{source.FormulasName}.Law({Window}, {CSharp.List(Inputs.Select(u => $"out {u}"))});");
            foreach ((SignalDeclaration input, string u) in lifting.Inputs.Zip(Inputs, (input, u) => (input, u)))
            {
                string clamped = $"double.MinNative(double.MaxNative({u}, {CSharp.Literal(input.Min)}), {CSharp.Literal(input.Max)})";
                _code.Line($"{u} = !double.IsNaN({u}) ? {clamped} : {CSharp.Literal(input.Nominal)};", input.Name);
            }
        });
    }

    private void WritePush()
    {
        string[] values = lifting.IsState ? Outputs : [.. Inputs, .. Outputs];
        int[] newest = [.. Enumerable.Range(0, window.Size).Where(entry => lifting.Layout.Entry(entry).Lag <= 1)];
        _code.Line(CSharp.Inline);
        _code.Block($"private void PushSample({CSharp.List(values.Select(value => $"double {value}"))})", () =>
        {
            _code.Block($"if (_goodSamples < {lifting.Delay})", () => _code.Line("_goodSamples++;"));
            _code.Section("A reading that is not finite is replaced by the last good one.");
            foreach ((string value, int entry) in values.Zip(newest, (value, entry) => (value, entry)))
            {
                double nominal = window.Signals[entry].Nominal;
                _code.Lines(nominal == 0 ? [] : [$"{value} = {CSharp.Plus(value, -nominal)};"]);
                _code.Block($"if (!double.IsFinite({value}))", () => _code.Lines($"{value} = {Entry(entry)};", "_goodSamples = 0;"));
            }

            window.Shift(_code, "_window", Entry, Inputs, Outputs);
        });
    }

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
