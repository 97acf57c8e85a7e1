namespace KoopmanDsl.Symbolics.Expressions;

/// <summary>Evaluates a graph without allocating. It holds the intermediate values, so each thread needs its own.</summary>
internal sealed class Interpreter(ExpressionGraph graph)
{
    private readonly Node[] _nodes = [.. graph.Nodes];
    private readonly int[] _results = [.. graph.Results];
    private readonly double[] _values = new double[graph.Nodes.Count];

    /// <summary>Applies an operator of one or two operands.</summary>
    public static double Apply(Operator op, double a, double b) => op switch
    {
        Operator.Negate => -a,
        Operator.Abs => Math.Abs(a),
        Operator.Sqrt => Math.Sqrt(a),
        Operator.Exp => Math.Exp(a),
        Operator.Log => Math.Log(a),
        Operator.Sin => Math.Sin(a),
        Operator.Cos => Math.Cos(a),
        Operator.Tan => Math.Tan(a),
        Operator.Asin => Math.Asin(a),
        Operator.Acos => Math.Acos(a),
        Operator.Atan => Math.Atan(a),
        Operator.Sinh => Math.Sinh(a),
        Operator.Cosh => Math.Cosh(a),
        Operator.Tanh => Math.Tanh(a),
        Operator.Add => a + b,
        Operator.Subtract => a - b,
        Operator.Multiply => a * b,
        Operator.Divide => a / b,
        Operator.Pow => Math.Pow(a, b),
        Operator.Atan2 => Math.Atan2(a, b),
        Operator.Min => Math.Min(a, b),
        Operator.Max => Math.Max(a, b),
        _ => throw new ArgumentOutOfRangeException(nameof(op)),
    };

    public void Evaluate(double[] point, double[] results)
    {
        double[] values = _values;
        for (int i = 0; i < _nodes.Length; i++)
        {
            ref Node node = ref _nodes[i];
            values[i] = node.Operator switch
            {
                Operator.Constant => node.Value,
                Operator.Variable => point[node.A],
                Operator.IfLess => values[values[node.A] < values[node.B] ? node.C : node.D],
                Operator.IfLessOrEqual => values[values[node.A] <= values[node.B] ? node.C : node.D],
                _ => Apply(node.Operator, values[node.A], values[node.B]),
            };
        }

        for (int i = 0; i < _results.Length; i++)
        {
            results[i] = values[_results[i]];
        }
    }
}
