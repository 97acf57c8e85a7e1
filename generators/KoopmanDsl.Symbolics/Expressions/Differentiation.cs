namespace KoopmanDsl.Symbolics.Expressions;

/// <summary>Symbolic derivatives. At a kink or a jump they are those of the branch that is taken.</summary>
internal static class Differentiation
{
    /// <summary>The derivative of each result by each variable, row-major.</summary>
    public static ExpressionGraph Jacobian(this ExpressionGraph graph)
    {
        ExpressionBuilder builder = new();
        Expression[] values = builder.Import(graph);
        Expression zero = builder.Constant(0);
        Expression[] entries = [.. Enumerable.Repeat(zero, graph.Results.Count * graph.Variables)];
        var slopes = new Expression[values.Length];
        foreach (int variable in graph.Nodes.Where(node => node.Operator == Operator.Variable).Select(node => node.A))
        {
            for (int i = 0; i < slopes.Length; i++)
            {
                Node node = graph.Nodes[i];
                slopes[i] = node == new Node(Operator.Variable, variable) ? builder.Constant(1)
                    : node.Operands.All(operand => slopes[operand] == zero) ? zero
                    : Slope(node, values[i], values, slopes);
            }

            for (int row = 0; row < graph.Results.Count; row++)
            {
                entries[(row * graph.Variables) + variable] = slopes[graph.Results[row]];
            }
        }

        return builder.Build(graph.Variables, entries);
    }

    // The chain rule for f = op(a, b).
    private static Expression Slope(Node node, Expression f, Expression[] values, Expression[] slopes)
    {
        (Expression a, Expression b, Expression da, Expression db) = (values[node.A], values[node.B], slopes[node.A], slopes[node.B]);
        Expression one = f.Builder.Constant(1);
        return node.Operator switch
        {
            Operator.Negate => -da,
            Operator.Abs => a.Apply(Operator.IfLess, f.Builder.Constant(0), -da, da),
            Operator.Sqrt => da / (f + f),
            Operator.Exp => f * da,
            Operator.Log => da / a,
            Operator.Sin => a.Apply(Operator.Cos) * da,
            Operator.Cos => -a.Apply(Operator.Sin) * da,
            Operator.Tan => (one + (f * f)) * da,
            Operator.Asin => da / (one - (a * a)).Apply(Operator.Sqrt),
            Operator.Acos => -da / (one - (a * a)).Apply(Operator.Sqrt),
            Operator.Atan => da / (one + (a * a)),
            Operator.Sinh => a.Apply(Operator.Cosh) * da,
            Operator.Cosh => a.Apply(Operator.Sinh) * da,
            Operator.Tanh => (one - (f * f)) * da,
            Operator.Add => da + db,
            Operator.Subtract => da - db,
            Operator.Multiply => (da * b) + (a * db),
            Operator.Divide => (da - (f * db)) / b,
            Operator.Pow => (b * a.Apply(Operator.Pow, b - one) * da) + (f * a.Apply(Operator.Log) * db),
            Operator.Atan2 => ((b * da) - (a * db)) / ((a * a) + (b * b)),
            Operator.Min => a.Apply(Operator.IfLessOrEqual, b, da, db),
            Operator.Max => a.Apply(Operator.IfLess, b, db, da),
            _ => a.Apply(node.Operator, b, slopes[node.C], slopes[node.D]),
        };
    }
}
