using KoopmanDsl.Symbolics.Expressions;

namespace KoopmanDsl.Model.Declarations;

/// <summary>An <c>[Observable]</c>: a function of the window, in the user's units.</summary>
/// <param name="Name">The name of its method.</param>
/// <param name="Function">The function.</param>
/// <param name="LipschitzBound">An upper bound on its gradient's norm inside the signal ranges. It may be infinite.</param>
internal sealed record ObservableDeclaration(string Name, ExpressionGraph Function, double LipschitzBound)
{
    public static ObservableDeclaration Over(IEnumerable<SignalDeclaration> window, string name, ExpressionGraph function) =>
        new(name, function, function.LipschitzBound([.. window.Select(signal => new Interval(signal.Min, signal.Max))]));
}
