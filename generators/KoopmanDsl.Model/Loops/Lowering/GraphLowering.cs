using KoopmanDsl.Symbolics.Expressions;

namespace KoopmanDsl.Model.Loops;

/// <summary>
/// Turns a user's function into statements that round as its source does: a term used twice gets a name, and the rest stays in line.
/// </summary>
internal sealed class GraphLowering
{
    /// <summary>In operators and operands: about a line.</summary>
    private const int LargestInline = 16;

    /// <param name="graph">The function.</param>
    /// <param name="variables">Its variables.</param>
    /// <param name="scratch">An array for the named terms, or null to give each a local.</param>
    public GraphLowering(ExpressionGraph graph, IReadOnlyList<Value> variables, Variable? scratch = null)
    {
        int[] uses = new int[graph.Nodes.Count];
        foreach (int used in graph.Nodes.SelectMany(node => node.Operands).Concat(graph.Results))
        {
            uses[used]++;
        }

        List<Value> values = [];
        foreach (Node node in graph.Nodes)
        {
            Value value = Lower(node, [.. node.Operands.Select(operand => values[operand])], variables);
            if (node.Operands.Length > 0 && (uses[values.Count] > 1 || value.Descendants().Count() > LargestInline))
            {
                Value name = scratch?[Statements.Count] ?? new Variable($"t{Statements.Count}");
                Statements.Add(name is Variable local ? new Let(local, value) : new Assign(name, value));
                value = name;
            }

            values.Add(value);
        }

        Results = [.. graph.Results.Select(node => values[node])];
    }

    /// <summary>One for each named term.</summary>
    public List<Statement> Statements { get; } = [];

    public Value[] Results { get; }

    private static Value Lower(Node node, Value[] x, IReadOnlyList<Value> variables) => node.Operator switch
    {
        Operator.Constant => node.Value,
        Operator.Variable => variables[node.A],
        Operator.IfLess => new Select(x[0].IsBelow(x[1]), x[2], x[3]),
        Operator.IfLessOrEqual => new Select(x[0].IsAtMost(x[1]), x[2], x[3]),
        _ => new Operation(node.Operator, x),
    };
}
