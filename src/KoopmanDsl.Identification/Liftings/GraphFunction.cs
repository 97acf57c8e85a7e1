using KoopmanDsl.Symbolics.Expressions;

namespace KoopmanDsl.Identification.Liftings;

/// <summary>Evaluates an expression graph from any thread, without allocating.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "The thread-local scratch space is only memory.")]
internal sealed class GraphFunction(ExpressionGraph graph)
{
    private readonly ThreadLocal<(Interpreter, double[], double[])> _scratch =
        new(() => (new(graph), new double[graph.Variables], new double[graph.Results.Count]));

    /// <summary>The results at the point [first, second]. They are valid until this thread evaluates again.</summary>
    public ReadOnlySpan<double> Evaluate(ReadOnlySpan<double> first, ReadOnlySpan<double> second = default)
    {
        (Interpreter interpreter, double[] point, double[] results) = _scratch.Value;
        first.CopyTo(point);
        second.CopyTo(point.AsSpan(first.Length));
        interpreter.Evaluate(point, results);
        return results;
    }
}
