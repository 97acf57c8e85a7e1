namespace KoopmanDsl.Symbolics.Expressions;

/// <summary>A function from variables to results, as a list of operations in which operands come before their uses.</summary>
internal sealed class ExpressionGraph(int variables, IReadOnlyList<Node> nodes, IReadOnlyList<int> results) : IEquatable<ExpressionGraph>
{
    public int Variables { get; } = variables;

    public IReadOnlyList<Node> Nodes { get; } = nodes;

    /// <summary>The node of each result.</summary>
    public IReadOnlyList<int> Results { get; } = results;

    /// <summary>Evaluates once. An <see cref="Interpreter"/> does it again and again without allocating.</summary>
    public double[] Evaluate(params double[] point)
    {
        double[] values = new double[Results.Count];
        new Interpreter(this).Evaluate(point, values);
        return values;
    }

    public bool Equals(ExpressionGraph? other) =>
        other is not null && Variables == other.Variables && Nodes.SequenceEqual(other.Nodes) && Results.SequenceEqual(other.Results);

    public override bool Equals(object? obj) => Equals(obj as ExpressionGraph);

    public override int GetHashCode() => Nodes.Aggregate(Variables, (hash, node) => unchecked((hash * 31) + node.GetHashCode()));
}
