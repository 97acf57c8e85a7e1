using KoopmanDsl.Model.Declarations;

namespace KoopmanDsl.Model.Loops;

/// <summary>How a program names, centres and shifts a lifting's window.</summary>
internal sealed class WindowEntries
{
    /// <summary>A longer window is handled by loops.</summary>
    private const int LongestUnrolled = 16;

    private readonly WindowLayout _layout;

    public WindowEntries(LiftingDeclaration lifting)
    {
        (_layout, Signals, Names) = (lifting.Layout, lifting.WindowSignals(), new(lifting.System.Signals));
        Operands = [.. lifting.WindowNames().Select((label, i) =>
        {
            (bool isInput, _, int lag) = _layout.Entry(i);
            return new Operand(Names.Of(Signals[i], lag), label, Age(lag, isInput));
        })];
        Locals = [.. Operands.Select(operand => (Variable)operand.Value)];
    }

    public SignalNames Names { get; }

    public IReadOnlyList<SignalDeclaration> Signals { get; }

    /// <summary>A local for each entry.</summary>
    public IReadOnlyList<Variable> Locals { get; }

    /// <summary>Those locals, as the variables of a formula.</summary>
    public IReadOnlyList<Operand> Operands { get; }

    public int Size => _layout.Size;

    /// <summary>Whether formulas take the entries as scalars, which stay in registers. A long window is an array.</summary>
    public bool IsShort => Size <= LongestUnrolled;

    /// <summary>The window in the user's units, as a parameter.</summary>
    public Variable Given => new("xi", Length: Size);

    /// <summary>Within a sample, the input is known before the output.</summary>
    public static int Age(int lag, bool isInput) => (2 * lag) + (isInput ? 1 : 0);

    /// <summary>The deviation of an entry of <see cref="Given"/>.</summary>
    public Value Deviation(int index) => Given[index] - Signals[index].Nominal;

    /// <summary>Makes each sample of a window one older. The newest entries keep their values, for the caller to replace.</summary>
    /// <param name="array">The window as an array, used if it is long.</param>
    /// <param name="entry">One entry of it.</param>
    public IEnumerable<Statement> Shift(Variable array, Func<int, Value> entry)
    {
        IEnumerable<Statement> Part(int start, int end, int width) => IsShort || end - start <= width
            ? Enumerable.Range(start, Math.Max(0, end - start - width)).Select(Statement (i) => new Assign(entry(i), entry(i + width)))
            : [new Copy(array, start + width, array, start, end - start - width)];
        return Part(0, _layout.FirstOutput, _layout.Inputs).Concat(Part(_layout.FirstOutput, Size, _layout.Outputs));
    }
}
