using KoopmanDsl.Symbolics.Expressions;

namespace KoopmanDsl.Model.Loops;

/// <summary>What a value holds. Whole numbers only count and index, so they never mix with real ones.</summary>
internal enum Sort
{
    Real,
    Whole,
    Truth,
}

/// <summary>Where a variable lives.</summary>
internal enum Place
{
    /// <summary>In one run of a routine, as a parameter does.</summary>
    Local,

    /// <summary>From one sample to the next. A reset makes it zero.</summary>
    State,

    /// <summary>In a constant table.</summary>
    Table,

    /// <summary>Outside the program, under a name that a back end has chosen.</summary>
    Outside,
}

/// <summary>An expression of a loop program. It has no effects, and is evaluated as it is nested, never regrouped.</summary>
internal abstract record Value(Sort Sort)
{
    public virtual IReadOnlyList<Value> Parts => [];

    public static implicit operator Value(double number) => new Real(number);

    public static implicit operator Value(int number) => new Whole(number);

    public static Value operator +(Value x, Value y) =>
        (x, y) switch
        {
            (_, Real { Number: 0 } or Whole { Number: 0 }) => x,
            (Whole a, Whole b) => a.Number + b.Number,
            (Whole { Number: 0 }, _) => y,
            (_, Real { Number: < 0 and var negative }) => new Operation(Operator.Subtract, x, -negative),
            _ => new Operation(Operator.Add, x, y),
        };

    public static Value operator -(Value x, Value y) => y is Real real ? x + -real.Number : new Operation(Operator.Subtract, x, y);

    public static Value operator *(Value x, Value y) => y is Real { Number: 1 } ? x : new Operation(Operator.Multiply, x, y);

    public static Value operator /(Value x, Value y) => new Operation(Operator.Divide, x, y);

    public Value IsBelow(Value other) => new Test(Condition.Less, this, other);

    public Value IsAtMost(Value other) => new Test(Condition.LessOrEqual, this, other);

    public Value Not() => new Test(Condition.Not, this);

    public Value IsFinite() => new Test(Condition.Finite, this);

    public Value IsWithin(Value low, Value high) => Test.All(low.IsAtMost(this), IsAtMost(high));

    public Value Abs() => new Operation(Operator.Abs, this);

    /// <summary>The lesser of two. Each is printed twice, so it should be a variable or a constant. Neither may be NaN.</summary>
    public static Value Min(Value x, Value y) => new Select(x.IsAtMost(y), x, y);

    /// <summary>The greater of two, on the terms of <see cref="Min"/>.</summary>
    public static Value Max(Value x, Value y) => new Select(y.IsAtMost(x), x, y);

    /// <summary>The nearest whole number, as a real one. A half goes up. It has the limit of <see cref="Floor"/>.</summary>
    public Value Rounded() => new Floor(this + 0.5);

    /// <summary>This value, and all that it is made of.</summary>
    public IEnumerable<Value> Descendants() => Parts.SelectMany(part => part.Descendants()).Prepend(this);
}

internal sealed record Real(double Number) : Value(Sort.Real);

internal sealed record Whole(int Number) : Value(Sort.Whole);

internal sealed record Truth(bool Holds) : Value(Sort.Truth);

/// <summary>A scalar or, with a length, an array. Its name is one of ours, or comes from <see cref="SignalNames"/>.</summary>
internal sealed record Variable(string Name, Sort Sort = Sort.Real, int Length = 0, Place Place = Place.Local) : Value(Sort)
{
    public bool IsArray => Length > 0;

    public Value Zero => Sort switch { Sort.Real => new Real(0), Sort.Whole => new Whole(0), _ => new Truth(false) };

    public Value this[Value index] => new Element(this, index);
}

internal sealed record Element(Variable Array, Value Index) : Value(Array.Sort)
{
    public override IReadOnlyList<Value> Parts => [Array, Index];
}

/// <summary>Arithmetic, or a function of one or two operands.</summary>
internal sealed record Operation(Operator Operator, params Value[] Operands) : Value(Operands[0].Sort)
{
    public override IReadOnlyList<Value> Parts => Operands;
}

/// <summary>A comparison with NaN is false.</summary>
internal enum Condition
{
    Less,
    LessOrEqual,
    Finite,

    /// <summary>Anything but NaN.</summary>
    Number,

    /// <summary>Every operand holds.</summary>
    All,

    /// <summary>Some operand holds.</summary>
    Any,

    Not,
}

internal sealed record Test(Condition Condition, params Value[] Operands) : Value(Sort.Truth)
{
    public override IReadOnlyList<Value> Parts => Operands;

    /// <summary>Structured Text evaluates every operand, so none may rely on those before it.</summary>
    public static Value All(params IEnumerable<Value> tests) => Joined(Condition.All, tests);

    /// <inheritdoc cref="All"/>
    public static Value Any(params IEnumerable<Value> tests) => Joined(Condition.Any, tests);

    private static Value Joined(Condition condition, IEnumerable<Value> tests)
    {
        Value[] operands = [.. tests.SelectMany(test => test is Test inner && inner.Condition == condition ? inner.Operands : [test])];
        return operands switch
        {
            [] => new Truth(condition == Condition.All),
            [var only] => only,
            _ => new Test(condition, operands),
        };
    }
}

internal sealed record Select(Value Condition, Value Then, Value Otherwise) : Value(Then.Sort)
{
    public override IReadOnlyList<Value> Parts => [Condition, Then, Otherwise];
}

/// <summary>The greatest whole number that is not above the operand, as a real one.</summary>
/// <remarks>The operand must lie within ± <see cref="Limit"/>, since Structured Text goes through a 32-bit integer.</remarks>
internal sealed record Floor(Value Operand) : Value(Sort.Real)
{
    public const double Limit = 1 << 30;

    public override IReadOnlyList<Value> Parts => [Operand];
}

/// <summary>The nearest value between the limits. The operand is a variable, and must not be NaN.</summary>
internal sealed record Clamp(Value Operand, double Low, double High) : Value(Sort.Real)
{
    public override IReadOnlyList<Value> Parts => [Operand];
}
