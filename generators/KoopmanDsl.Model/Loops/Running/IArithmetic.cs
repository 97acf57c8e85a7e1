using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Symbolics.Expressions;

namespace KoopmanDsl.Model.Loops;

/// <summary>The real numbers of a <see cref="LoopMachine{T}"/>: doubles to run a program, or exact polynomials to check one.</summary>
internal interface IArithmetic<T>
{
    T Constant(double value);

    /// <summary>An operator of one operand ignores the second.</summary>
    T Apply(Operator op, T x, T y);

    T Clamp(T x, double low, double high);

    T Floor(T x);

    /// <summary>A test of one operand ignores the second.</summary>
    bool Holds(Condition condition, T x, T y);
}

internal sealed class FloatingPoint : IArithmetic<double>
{
    public double Constant(double value) => value;

    public double Apply(Operator op, double x, double y) => Interpreter.Apply(op, x, y);

    public double Clamp(double x, double low, double high) => x < low ? low : x > high ? high : x;

    public double Floor(double x) => Math.Floor(x);

    public bool Holds(Condition condition, double x, double y) => condition switch
    {
        Condition.Less => x < y,
        Condition.LessOrEqual => x <= y,
        Condition.Finite => Numbers.IsFinite(x),
        _ => !double.IsNaN(x),
    };
}
