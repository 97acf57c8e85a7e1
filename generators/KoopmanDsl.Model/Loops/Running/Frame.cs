using KoopmanDsl.Symbolics.Expressions;

namespace KoopmanDsl.Model.Loops;

/// <summary>The variables of one routine, and its values as functions that read them.</summary>
/// <remarks>No routine calls itself, so each variable needs one cell for all time. A scalar is an array of one.</remarks>
/// <param name="arithmetic">The real numbers.</param>
/// <param name="shared">The frame that holds the state and the tables, or null for that frame itself.</param>
internal sealed class Frame<T>(IArithmetic<T> arithmetic, Frame<T>? shared)
{
    private readonly Dictionary<Variable, T[]> _reals = [];
    private readonly Dictionary<Variable, int[]> _wholes = [];

    public T[] Reals(Variable variable) => Cell(Owner(variable)._reals, variable);

    /// <summary>A truth is held as 1 or 0.</summary>
    public int[] Wholes(Variable variable) => Cell(Owner(variable)._wholes, variable);

    public Func<T> Real(Value value) => value switch
    {
        Real real when arithmetic.Constant(real.Number) is var constant => () => constant,
        Variable variable when Reals(variable) is var cell => () => cell[0],
        Element element when (Reals(element.Array), Whole(element.Index)) is var (cells, index) => () => cells[index()],
        Operation { Operands: [var only] } unary when Real(only) is var x => () => Unary(unary.Operator, x()),
        Operation binary when (Real(binary.Operands[0]), Real(binary.Operands[1])) is var (x, y) =>
            () => arithmetic.Apply(binary.Operator, x(), y()),
        Select select when (Whole(select.Condition), Real(select.Then), Real(select.Otherwise)) is var (holds, then, otherwise) =>
            () => holds() != 0 ? then() : otherwise(),
        Clamp clamp when Real(clamp.Operand) is var x => () => arithmetic.Clamp(x(), clamp.Low, clamp.High),
        Floor floor when Real(floor.Operand) is var x => () => arithmetic.Floor(x()),
        _ => throw new ArgumentException($"{value} is no real number.", nameof(value)),
    };

    public Func<int> Whole(Value value) => value switch
    {
        Whole whole => () => whole.Number,
        Truth truth => () => truth.Holds ? 1 : 0,
        Variable variable when Wholes(variable) is var cell => () => cell[0],
        Element element when (Wholes(element.Array), Whole(element.Index)) is var (cells, index) => () => cells[index()],
        Operation binary when (Whole(binary.Operands[0]), Whole(binary.Operands[1])) is var (x, y) =>
            () => (int)Interpreter.Apply(binary.Operator, x(), y()),
        Select select when (Whole(select.Condition), Whole(select.Then), Whole(select.Otherwise)) is var (holds, then, otherwise) =>
            () => holds() != 0 ? then() : otherwise(),
        Test test when Holds(test) is var holds => () => holds() ? 1 : 0,
        _ => throw new ArgumentException($"{value} is no whole number.", nameof(value)),
    };

    /// <summary>Assigns a value, or a whole array, of <paramref name="source"/> to a variable or an element of this frame.</summary>
    public Action Store(Value target, Value value, Frame<T> source)
    {
        (Variable variable, Func<int> index) = target is Element element
            ? (element.Array, Whole(element.Index))
            : ((Variable)target, () => 0);
        if (value is Variable { IsArray: true } array)
        {
            (T[] from, T[] to) = (source.Reals(array), Reals(variable));
            return () => from.CopyTo(to, 0);
        }

        return value.Sort == Sort.Real ? Into(Reals(variable), source.Real(value)) : Into(Wholes(variable), source.Whole(value));
        Action Into<TCell>(TCell[] cells, Func<TCell> read) => () => cells[index()] = read();
    }

    private Func<bool> Holds(Test test) => test switch
    {
        { Condition: Condition.All } when test.Operands.Select(Whole).ToArray() is var all => () => Array.TrueForAll(all, x => x() != 0),
        { Condition: Condition.Any } when test.Operands.Select(Whole).ToArray() is var any => () => Array.Exists(any, x => x() != 0),
        { Condition: Condition.Not } when Whole(test.Operands[0]) is var holds => () => holds() == 0,
        { Operands: [{ Sort: Sort.Whole } left, var right] } when (Whole(left), Whole(right)) is var (x, y) =>
            () => test.Condition == Condition.Less ? x() < y() : x() <= y(),
        _ => Holds(test.Condition, Real(test.Operands[0]), Real(test.Operands[test.Operands.Length - 1])),
    };

    private Func<bool> Holds(Condition condition, Func<T> x, Func<T> y) => () => arithmetic.Holds(condition, x(), y());

    private T Unary(Operator op, T x) => arithmetic.Apply(op, x, x);

    private Frame<T> Owner(Variable variable) => variable.Place == Place.Local ? this : shared ?? this;

    private static TCell[] Cell<TCell>(Dictionary<Variable, TCell[]> cells, Variable variable) =>
        cells.TryGetValue(variable, out TCell[]? cell) ? cell : cells[variable] = new TCell[Math.Max(1, variable.Length)];
}
