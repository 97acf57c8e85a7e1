using KoopmanDsl.Generators.Pipeline;
using KoopmanDsl.Symbolics.Expressions;
using KoopmanDsl.Symbolics.Sos;

namespace KoopmanDsl.Generators.Emit.Formulas;

/// <summary>
/// Turns a graph into assignments that round as its source does: a term used twice gets a name, and the rest stays in line.
/// </summary>
internal sealed class Statements
{
    private const int LongestInline = 70;

    public Statements(ExpressionGraph graph, IReadOnlyList<string> variables, IReadOnlyList<string?> targets, bool usesScratch)
    {
        int[] uses = new int[graph.Nodes.Count];
        foreach (int used in graph.Nodes.SelectMany(node => node.Operands).Concat(graph.Results))
        {
            uses[used]++;
        }

        List<Fragment> fragments = [];
        foreach (Node node in graph.Nodes)
        {
            Fragment fragment = Render(node, [.. node.Operands.Select(operand => fragments[operand])], variables);
            if (node.Operands.Length > 0 && (uses[fragments.Count] > 1 || fragment.Code.Length > LongestInline))
            {
                string name = usesScratch ? $"t[{Temporaries++}]" : $"t{Temporaries++}";
                Lines.Add(($"{(usesScratch ? "" : "double ")}{name} = {fragment.Code};", fragment.Cost));
                fragment = new(name, Binding.Atom, 1);
            }

            fragments.Add(fragment);
        }

        Lines.AddRange(graph.Results.Select((node, i) => (Target: targets[i], Value: fragments[node]))
            .Where(result => result.Target is not null)
            .Select(result => ($"{result.Target} = {result.Value.Code};", result.Value.Cost + 1)));
    }

    private enum Binding
    {
        Choice,
        Sum,
        Product,
        Sign,
        Atom,
    }

    /// <summary>Each with the number of operators and operands in it.</summary>
    public List<(string Code, int Cost)> Lines { get; } = [];

    public int Temporaries { get; }

    private static Fragment Render(Node node, Fragment[] x, IReadOnlyList<string> variables)
    {
        // Floating-point addition is not associative, so a right operand of equal binding keeps its parentheses.
        (string, Binding) Infix(string symbol, Binding binding) => ($"{x[0].Within(binding)} {symbol} {x[1].Within(binding + 1)}", binding);
        (string, Binding) Choice(string symbol) =>
            ($"{x[0].Within(Binding.Sum)} {symbol} {x[1].Within(Binding.Sum)} ? {x[2].Within(Binding.Sum)} : {x[3].Code}", Binding.Choice);

        (string code, Binding binding) = node.Operator switch
        {
            Operator.Constant => (CSharp.Literal(node.Value), node.Value < 0 ? Binding.Sign : Binding.Atom),
            Operator.Variable => (variables[node.A], Binding.Atom),
            Operator.Negate => ($"-{x[0].Within(Binding.Atom)}", Binding.Sign),
            Operator.Add => Infix("+", Binding.Sum),
            Operator.Subtract => Infix("-", Binding.Sum),
            Operator.Multiply => Infix("*", Binding.Product),
            Operator.Divide => Infix("/", Binding.Product),
            Operator.IfLess => Choice("<"),
            Operator.IfLessOrEqual => Choice("<="),
            _ => ($"double.{node.Operator}({CSharp.List(x.Select(operand => operand.Code))})", Binding.Atom),
        };
        return new(code, binding, 1 + x.Sum(operand => operand.Cost));
    }

    private sealed record Fragment(string Code, Binding Binding, int Cost)
    {
        public string Within(Binding binding) => Binding >= binding ? Code : $"({Code})";
    }
}
