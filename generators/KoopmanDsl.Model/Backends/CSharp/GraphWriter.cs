using KoopmanDsl.Model.Loops;
using KoopmanDsl.Symbolics.Expressions;

namespace KoopmanDsl.Model.Backends.CSharp;

/// <summary>Writes a graph as the body of a method.</summary>
internal static class GraphWriter
{
    /// <summary>The operators and operands of one method. The JIT gives up at 2,000 branches or locals, or 8,000 uses of locals.</summary>
    private const int CostLimit = 1500;

    public static bool FitsOneMethod(ExpressionGraph graph) =>
        graph.Nodes.Sum(node => 1 + node.Operands.Length) + graph.Results.Count <= CostLimit;

    /// <summary>The body of a method that takes the graph's variables and returns its one result.</summary>
    public static void WriteFunction(CodeWriter code, ExpressionGraph graph, IReadOnlyList<Parameter> parameters)
    {
        code.Line("double value;");
        Write(code, graph, [.. parameters, new("double", "value", IsResult: true)], [new Variable("value")]);
        code.Line("return value;");
    }

    /// <param name="code">Where the body goes.</param>
    /// <param name="graph">The function.</param>
    /// <param name="parameters">The method's parameters. The first are the graph's variables.</param>
    /// <param name="targets">Where each result is assigned, or null to leave it out.</param>
    public static void Write(CodeWriter code, ExpressionGraph graph, IReadOnlyList<Parameter> parameters, IReadOnlyList<Value?> targets)
    {
        Variable? scratch = FitsOneMethod(graph) ? null : new("t", Length: graph.Nodes.Count);
        GraphLowering lowered = new(graph, [.. parameters.Select(parameter => new Variable(parameter.Name))], scratch);
        Statement[] statements =
        [
            .. lowered.Statements,
            .. targets.Select((target, i) => target is null ? null : new Assign(target, lowered.Results[i])).OfType<Assign>(),
        ];
        CSharpPrinter printer = new(code);
        if (scratch is null)
        {
            printer.Write(statements);
            return;
        }

        List<List<Statement>> parts = Split(statements);
        Parameter[] shared = [.. parameters, new("Span<double>", scratch.Name)];
        string arguments = CSharpText.List(shared.Select(parameter => parameter.IsResult ? $"ref {parameter.Name}" : parameter.Name));
        code.Line("", "In parts, because the JIT does not optimise a very long method.");
        code.Lines(shared.Where(parameter => parameter.IsResult).Select(parameter => $"{parameter.Name} = 0;"));
        printer.Write(new Declare(scratch with { Length = Math.Max(1, lowered.Statements.Count) }));
        code.Lines(parts.Select((_, part) => $"Part{part}({arguments});"));
        code.Gap();
        for (int part = 0; part < parts.Count; part++)
        {
            code.Block($"static void Part{part}({Parameter.List(shared, "ref")})", () => printer.Write(parts[part]));
        }
    }

    private static List<List<Statement>> Split(IEnumerable<Statement> statements)
    {
        List<List<Statement>> parts = [];
        int room = 0;
        foreach (Statement statement in statements)
        {
            int cost = statement.Values.Sum(value => value.Descendants().Count(part => part is not (Whole or Variable { IsArray: true })));
            if (cost > room)
            {
                parts.Add([]);
                room = CostLimit;
            }

            parts[parts.Count - 1].Add(statement);
            room -= cost;
        }

        return parts;
    }
}
