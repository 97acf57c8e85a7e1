namespace KoopmanDsl.Symbolics.Expressions;

/// <summary>Builds expressions in which each distinct subterm exists once, however often it is used.</summary>
internal sealed class ExpressionBuilder
{
    private const int LargestExpandedPower = 32;

    private readonly List<Node> _nodes = [];
    private readonly Dictionary<Node, int> _indices = [];

    public int Count => _nodes.Count;

    public Node this[int index] => _nodes[index];

    public Expression Constant(double value) => Intern(new(Operator.Constant, Value: value == 0 ? 0 : value));

    public Expression Variable(int index) => Intern(new(Operator.Variable, index));

    public Expression Apply(Operator op, Expression[] operands) =>
        Simplify(op, operands) ?? Intern(Node.Of(op, [.. operands.Select(operand => operand.Index)]));

    /// <summary>Copies a graph in, and gives the expression of each of its nodes.</summary>
    public Expression[] Import(ExpressionGraph graph)
    {
        var copies = new Expression[graph.Nodes.Count];
        for (int i = 0; i < copies.Length; i++)
        {
            Node node = graph.Nodes[i];
            copies[i] = Node.Arity(node.Operator) == 0 ? Intern(node) : Apply(node.Operator, [.. node.Operands.Select(o => copies[o])]);
        }

        return copies;
    }

    /// <summary>Keeps what the results need, in depth-first order, so that the order of building leaves no trace.</summary>
    public ExpressionGraph Build(int variables, IReadOnlyList<Expression> results)
    {
        List<Node> kept = [];
        Dictionary<int, int> renumbered = [];
        Stack<int> pending = new(results.Select(result => result.Index).Reverse());
        while (pending.Count > 0)
        {
            Node node = _nodes[pending.Peek()];
            int[] operands = node.Operands;
            int waiting = Array.FindIndex(operands, operand => !renumbered.ContainsKey(operand));
            if (waiting >= 0)
            {
                pending.Push(operands[waiting]);
            }
            else if (pending.Pop() is var index && !renumbered.ContainsKey(index))
            {
                renumbered[index] = kept.Count;
                kept.Add(operands.Length == 0 ? node : Node.Of(node.Operator, [.. operands.Select(o => renumbered[o])]));
            }
        }

        return new(variables, kept, [.. results.Select(result => renumbered[result.Index])]);
    }

    // Only arithmetic is folded. The last bit of a function such as Sin depends on the platform, and would change a hash.
    private Expression? Simplify(Operator op, Expression[] x) => (op, x[0].ConstantValue, x.Length > 1 ? x[1].ConstantValue : null) switch
    {
        (Operator.Negate, { } a, _) => Constant(-a),
        (Operator.Add or Operator.Subtract or Operator.Multiply or Operator.Divide, { } a, { } b) => Constant(Interpreter.Apply(op, a, b)),
        (Operator.Add or Operator.Subtract, _, 0) or (Operator.Multiply or Operator.Divide or Operator.Pow, _, 1) => x[0],
        (Operator.Add, 0, _) or (Operator.Multiply, 1, _) => x[1],
        (Operator.Subtract, 0, _) => -x[1],
        (Operator.Multiply or Operator.Divide, 0, _) or (Operator.Multiply, _, 0) => Constant(0),
        (Operator.Pow, _, 0) => Constant(1),
        (Operator.Pow, _, { } n) when n == Math.Floor(n) && Math.Abs(n) <= LargestExpandedPower => Power(x[0], (int)n),
        (Operator.IfLess or Operator.IfLessOrEqual, _, _) when x[2] == x[3] => x[2],
        _ => null,
    };

    private Expression Power(Expression x, int exponent) => exponent switch
    {
        < 0 => Constant(1) / Power(x, -exponent),
        1 => x,
        _ when exponent % 2 == 1 => Power(x, exponent - 1) * x,
        _ => Power(x * x, exponent / 2),
    };

    private Expression Intern(Node node)
    {
        if (!_indices.TryGetValue(node, out int index))
        {
            _indices[node] = index = _nodes.Count;
            _nodes.Add(node);
        }

        return new(this, index);
    }
}
