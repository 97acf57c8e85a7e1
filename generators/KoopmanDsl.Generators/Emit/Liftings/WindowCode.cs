using KoopmanDsl.Generators.Emit.Formulas;
using KoopmanDsl.Model.Declarations;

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
        Entries = [.. lifting.WindowNames().Select((label, i) =>
        {
            (bool isInput, _, int lag) = _layout.Entry(i);
            return new Operand(Names.Of(Signals[i], lag), label, Age(lag, isInput));
        })];
    }

    public SignalNames Names { get; }

    public IReadOnlyList<SignalDeclaration> Signals { get; }

    /// <summary>A local for the deviation of each entry.</summary>
    public IReadOnlyList<Operand> Entries { get; }

    public int Size => _layout.Size;

    public bool IsShort => Size <= LongestUnrolled;

    /// <summary>How a formula takes the deviations: a short window as doubles, which stay in registers, and a long one as a span.</summary>
    public string Parameters => IsShort ? CSharp.List(Entries.Select(entry => $"double {entry.Code}")) : "ReadOnlySpan<double> window";

    /// <summary>The code of a table with each entry's nominal. Ask for it before a method of the file-local class is begun.</summary>
    public string NominalTable =>
        _nominalTable ??= _source.Table("Nominal", "The window at the operating point.", [[.. Signals.Select(signal => signal.Nominal)]]);

    /// <summary>Within a sample, the input is known before the output.</summary>
    public static int Age(int lag, bool isInput) => (2 * lag) + (isInput ? 1 : 0);

    /// <summary>The deviation of an entry of the parameter <c>xi</c>.</summary>
    public string Deviation(int index) => CSharp.Plus($"xi[{index}]", -Signals[index].Nominal);

    /// <summary>Makes each sample of a window one older. The newest entries keep their values, for the caller to replace.</summary>
    /// <param name="code">Where the statements go.</param>
    /// <param name="span">The window as a span, used if it is long.</param>
    /// <param name="entry">One entry of it.</param>
    public void Shift(CodeWriter code, string span, Func<int, string> entry)
    {
        void ShiftPart(int start, int end, int width) => code.Lines(IsShort || end - start <= width
            ? Enumerable.Range(start, Math.Max(0, end - start - width)).Select(i => $"{entry(i)} = {entry(i + width)};")
            : [$"{span}[{start + width}..{end}].CopyTo({span}[{start}..]);"]);

        ShiftPart(0, _layout.FirstOutput, _layout.Inputs);
        ShiftPart(_layout.FirstOutput, Size, _layout.Outputs);
    }
}
