using KoopmanDsl.Symbolics.Expressions;

namespace KoopmanDsl.Generators.Emit.Formulas;

/// <summary>Writes a graph as the body of a method.</summary>
internal static class GraphWriter
{
    /// <summary>The operators and operands of one method. The JIT gives up at 2,000 branches or locals, or 8,000 uses of locals.</summary>
    private const int CostLimit = 1500;

    /// <param name="code">Where the body goes.</param>
    /// <param name="graph">The function.</param>
    /// <param name="parameters">The method's parameters, as declared.</param>
    /// <param name="variables">The parameter that holds each variable of the graph.</param>
    /// <param name="targets">Where each result is assigned, or null to leave it out.</param>
    public static void Write(
        CodeWriter code,
        ExpressionGraph graph,
        IReadOnlyList<string> parameters,
        IReadOnlyList<string> variables,
        IReadOnlyList<string?> targets)
    {
        Statements statements = new(graph, variables, targets, usesScratch: false);
        if (statements.Lines.Sum(line => line.Cost) <= CostLimit)
        {
            code.Lines(statements.Lines.Select(line => line.Code));
            return;
        }

        statements = new(graph, variables, targets, usesScratch: true);
        List<List<string>> parts = Split(statements);
        string[] shared =
            [.. parameters.Select(p => p.StartsWith("out ", StringComparison.Ordinal) ? $"ref{p.Substring(3)}" : p), "Span<double> t"];
        string[][] words = [.. shared.Select(parameter => parameter.Split(' '))];
        string arguments = CSharp.List(words.Select(word => word[0] == "ref" ? $"ref {word[2]}" : word[1]));

        code.Line("", "In parts, because the JIT does not optimise a very long method.");
        code.Lines(words.Where(word => word[0] == "ref").Select(word => $"{word[2]} = 0;"));
        code.Line($"Span<double> t = stackalloc double[{statements.Temporaries}];");
        code.Lines(parts.Select((_, part) => $"Part{part}({arguments});"));
        code.Gap();
        for (int part = 0; part < parts.Count; part++)
        {
            code.Block($"static void Part{part}({CSharp.List(shared)})", () => code.Lines(parts[part]));
        }
    }

    private static List<List<string>> Split(Statements statements)
    {
        List<List<string>> parts = [];
        int room = 0;
        foreach ((string line, int cost) in statements.Lines)
        {
            if (cost > room)
            {
                parts.Add([]);
                room = CostLimit;
            }

            parts[parts.Count - 1].Add(line);
            room -= cost;
        }

        return parts;
    }
}
