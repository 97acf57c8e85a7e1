using KoopmanDsl.Model.Loops;
using KoopmanDsl.Optimization.Proof;
using KoopmanDsl.Symbolics.Expressions;
using KoopmanDsl.Symbolics.Polynomials;
using static KoopmanDsl.Optimization.Proof.ProofException;

namespace KoopmanDsl.Verification;

/// <summary>A quotient of exact polynomials.</summary>
internal sealed record Ratio(ExactPolynomial Above, ExactPolynomial Below)
{
    public static implicit operator Ratio(ExactPolynomial polynomial) => new(polynomial, 1);

    public bool Is(Ratio other) => (Above * other.Below).Is(other.Above * Below);
}

/// <summary>A clamp that a program applied, and the new variable that stands for its result.</summary>
internal sealed record Clamping(Ratio Operand, double Low, double High, ExactPolynomial Result);

/// <summary>Runs a loop program on variables, with no rounding, so that one run shows what it computes for all finite values.</summary>
/// <remarks>Every value is taken as finite and every comparison as true. The comparisons and the clamps are kept, to be checked.</remarks>
internal sealed class ExactArithmetic : IArithmetic<Ratio>
{
    private int _variables;

    /// <summary>What the next roundings give. A variable here stands for any whole number.</summary>
    public Queue<ExactPolynomial> Wholes { get; } = [];

    public List<Clamping> Clamps { get; } = [];

    /// <summary>Each asked whether its left side is at most its right.</summary>
    public List<(Ratio Left, Ratio Right)> Comparisons { get; } = [];

    public ExactPolynomial NewVariable() => Polynomial.Variable(_variables++);

    public ExactPolynomial[] NewVariables(int count) => [.. Enumerable.Range(0, count).Select(_ => NewVariable())];

    public Ratio Floor(Ratio x) =>
        Wholes.Count > 0 ? Wholes.Dequeue() : throw new ProofException("the program rounds where the law does not");

    public Ratio Constant(double value) => (ExactPolynomial)value;

    public Ratio Apply(Operator op, Ratio x, Ratio y) => op switch
    {
        Operator.Negate => new(0 - x.Above, x.Below),
        Operator.Add => new((x.Above * y.Below) + (y.Above * x.Below), x.Below * y.Below),
        Operator.Subtract => new((x.Above * y.Below) - (y.Above * x.Below), x.Below * y.Below),
        Operator.Multiply => new(x.Above * y.Above, x.Below * y.Below),
        Operator.Divide when y.Above.Terms.Any() => new(x.Above * y.Below, x.Below * y.Above),
        _ => throw new ProofException($"the program uses {op} where the law does not"),
    };

    public Ratio Clamp(Ratio x, double low, double high)
    {
        Clamps.Add(new(x, low, high, NewVariable()));
        return Clamps[^1].Result;
    }

    public bool Holds(Condition condition, Ratio x, Ratio y)
    {
        Require(condition != Condition.Less, "the program has a branch that the law does not");
        Comparisons.AddRange(condition == Condition.LessOrEqual ? [(x, y)] : []);
        return true;
    }
}
