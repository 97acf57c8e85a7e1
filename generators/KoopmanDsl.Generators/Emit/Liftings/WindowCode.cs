using KoopmanDsl.Generators.Declarations;
using KoopmanDsl.Generators.Emit.Formulas;
using KoopmanDsl.Symbolics.Liftings;

namespace KoopmanDsl.Generators.Emit.Liftings;

/// <summary>How generated code names, centres and shifts a lifting's window.</summary>
internal sealed class WindowCode
{
    /// <summary>A longer window is handled by loops.</summary>
    private const int LongestUnrolled = 16;

    private readonly SourceFile _source;
    private readonly WindowLayout _layout;
    private string? _nominalTable;

    public WindowCode(SourceFile source, LiftingDeclaration lifting)
    {
        (_source, _layout, Signals, Names) = (source, lifting.Layout, lifting.WindowSignals(), new(lifting.System));
        Entries = [.. lifting.WindowNames().Select((label, i) => _layout.Entry(i) is var (isInput, _, lag)
            ? new Operand(Names.Of(Signals[i], lag), label, Age(lag, isInput))
            : null!)];
    }

    public SignalNames Names { get; }

    public IReadOnlyList<SignalDeclaration> Signals { get; }

    /// <summary>A local for the deviation of each entry.</summary>
    public IReadOnlyList<Operand> Entries { get; }

    public int Size => _layout.Size;

    public bool IsShort => Size <= LongestUnrolled;

    /// <summary>The code of a table with each entry's nominal. Ask for it before a method of the file-local class is begun.</summary>
    public string NominalTable =>
        _nominalTable ??= _source.Table("Nominal", "The window at the operating point.", [[.. Signals.Select(signal => signal.Nominal)]]);

    /// <summary>Within a sample, the input is known before the output.</summary>
    public static int Age(int lag, bool isInput) => (2 * lag) + (isInput ? 1 : 0);

    /// <summary>The deviation of an entry of the parameter <c>xi</c>.</summary>
    public string Deviation(int index) => CSharp.Plus($"xi[{index}]", -Signals[index].Nominal);

    /// <summary>Moves a window on by one sample.</summary>
    /// <param name="code">Where the statements go.</param>
    /// <param name="span">The window as a span, used if it is long.</param>
    /// <param name="entry">One entry of it.</param>
    /// <param name="inputs">The new inputs, which a measured state leaves out.</param>
    /// <param name="outputs">The new outputs.</param>
    public void Shift(CodeWriter code, string span, Func<int, string> entry, IReadOnlyList<string> inputs, IReadOnlyList<string> outputs)
    {
        void ShiftPart(int start, int end, IReadOnlyList<string> newest)
        {
            int kept = end - start - newest.Count;
            code.Lines(IsShort || kept == 0
                ? Enumerable.Range(start, kept).Select(i => $"{entry(i)} = {entry(i + newest.Count)};")
                : [$"{span}[{start + newest.Count}..{end}].CopyTo({span}[{start}..]);"]);
            code.Lines(newest.Select((value, i) => $"{entry(start + kept + i)} = {value};"));
        }

        ShiftPart(0, _layout.FirstOutput, _layout.IsState ? [] : inputs);
        ShiftPart(_layout.FirstOutput, Size, outputs);
    }
}
