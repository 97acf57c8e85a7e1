using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Symbolics.Expressions;

/// <summary>Multiplies an expression out.</summary>
internal static class PolynomialExpansion
{
    /// <summary>The most terms that an expansion forms on its way.</summary>
    public const int TermLimit = 1_000_000;

    /// <summary>The first result, or null if some part is no polynomial of at most that degree, or the terms are too many.</summary>
    public static Polynomial? ToPolynomial(this ExpressionGraph graph, int highestDegree)
    {
        List<Polynomial> parts = [];
        long terms = 0;
        foreach (Node node in graph.Nodes)
        {
            Polynomial[] x = [.. node.Operands.Select(operand => parts[operand])];
            terms += node.Operator == Operator.Multiply ? (long)x[0].Terms.Count * x[1].Terms.Count : x.Sum(part => part.Terms.Count);
            if (terms > TermLimit || Expand(node, x) is not { } part || part.Degree > highestDegree)
            {
                return null;
            }

            parts.Add(part);
        }

        return parts[graph.Results[0]];
    }

    private static Polynomial? Expand(Node node, Polynomial[] x) => node.Operator switch
    {
        Operator.Constant => Polynomial.Constant(node.Value),
        Operator.Variable => Polynomial.Variable(node.A),
        Operator.Negate => -1 * x[0],
        Operator.Add => x[0] + x[1],
        Operator.Subtract => x[0] - x[1],
        Operator.Multiply => x[0] * x[1],
        Operator.Divide when x[1].Degree == 0 => new(x[0].Terms.Select(term => (term.Monomial, term.Coefficient / x[1][Monomial.One]))),
        < Operator.IfLess when x.All(operand => operand.Degree == 0) =>
            Polynomial.Constant(Interpreter.Apply(node.Operator, x[0][Monomial.One], x[x.Length - 1][Monomial.One])),
        _ => null,
    };
}
