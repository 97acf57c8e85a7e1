using KoopmanDsl.Symbolics.Expressions;

namespace KoopmanDsl.Model.Declarations;

/// <summary>An <c>[Observable]</c>: a function of the window, in the user's units.</summary>
/// <param name="Name">The name of its method.</param>
/// <param name="Function">The function.</param>
/// <param name="LipschitzBound">An upper bound on its gradient's norm inside the signal ranges. It may be infinite.</param>
internal sealed record ObservableDeclaration(string Name, ExpressionGraph Function, double LipschitzBound)
{
    /// <summary>The entries of the window that it reads, in order.</summary>
    public IEnumerable<int> Reads =>
        Function.Nodes.Where(node => node.Operator == Operator.Variable).Select(node => node.A).OrderBy(entry => entry);

    /// <summary>
    /// One whose function is known only to whoever runs the program. It reads the whole window, and is NaN unless replaced.
    /// </summary>
    public static ObservableDeclaration Opaque(string name, int window) => new(
        name,
        new(
            window,
            [.. Enumerable.Range(0, window).Select(entry => new Node(Operator.Variable, entry)), new(Operator.Constant, Value: double.NaN)],
            [window]),
        double.PositiveInfinity);

    public static ObservableDeclaration Over(IEnumerable<SignalDeclaration> window, string name, ExpressionGraph function) =>
        new(name, function, function.LipschitzBound([.. window.Select(signal => new Interval(signal.Min, signal.Max))]));
}
