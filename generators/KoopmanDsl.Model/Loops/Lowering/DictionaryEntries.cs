using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Symbolics.Expressions;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Model.Loops;

/// <summary>How a program computes the entries of Ψ.</summary>
internal sealed class DictionaryEntries
{
    private readonly LiftingDeclaration _lifting;
    private Dictionary<Monomial, int>? _indices;

    public DictionaryEntries(LiftingDeclaration lifting, WindowEntries window)
    {
        (_lifting, Monomials) = (lifting, lifting.Monomials());
        Observables = [.. lifting.Observables.Select((observable, index) => Lower(observable, index, window))];
        Operands =
        [
            .. window.Operands,
            .. Monomials.Skip(window.Size).Select(monomial => monomial.Factors.Select(entry => window.Operands[entry].Factors[0]).ToArray())
                .Concat(lifting.Observables.Select(observable => new[] { observable.Name }))
                .Select((factors, i) => new Operand(new Variable($"psi{window.Size + i}"), factors)),
        ];
    }

    public IReadOnlyList<Monomial> Monomials { get; }

    /// <summary>A local for each entry.</summary>
    public IReadOnlyList<Operand> Operands { get; }

    /// <summary>A routine for each observable. It takes the entries of the window that it reads, in the user's units.</summary>
    public IReadOnlyList<Routine> Observables { get; }

    public static string RoutineName(int observable) => $"Observable{observable}";

    public string Label(int index) => Operand.Label(Monomial.Of(index), Operands);

    public int IndexOf(Monomial monomial) => (_indices ??= Enumerable.Range(0, Monomials.Count).ToDictionary(i => Monomials[i]))[monomial];

    /// <summary>The entry that gives a monomial when it is multiplied by that monomial's last factor.</summary>
    public int Parent(int index) => IndexOf(Monomials[index].WithoutFactorAt(Monomials[index].Degree - 1));

    /// <summary>Declares an observable's local, given each entry of the window in the user's units.</summary>
    public Call Observe(int observable, Func<int, Value> entry) =>
        new(Observables[observable], [.. _lifting.Observables[observable].Reads.Select(entry)], Local(Monomials.Count + observable));

    public Variable Local(int index) => (Variable)Operands[index].Value;

    private static Routine Lower(ObservableDeclaration observable, int index, WindowEntries window)
    {
        List<int> reads = [.. observable.Reads];
        Variable[] parameters = [.. reads.Select(entry => window.Locals[entry])];
        ExpressionGraph source = new(
            reads.Count,
            [.. observable.Function.Nodes.Select(
                node => node.Operator == Operator.Variable ? node with { A = reads.IndexOf(node.A) } : node)],
            observable.Function.Results);
        GraphLowering body = new(source, parameters);
        return new(RoutineName(index), $"{observable.Name}, in the user's units.", parameters, body.Statements, body.Results)
        {
            Source = source,
        };
    }
}
