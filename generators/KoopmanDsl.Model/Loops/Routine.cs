using KoopmanDsl.Symbolics.Expressions;

namespace KoopmanDsl.Model.Loops;

/// <summary>A function of a loop program. It changes none of its parameters, and never calls itself.</summary>
/// <param name="name">Unique in its program.</param>
/// <param name="summary">What it does, for the reader.</param>
/// <param name="parameters">Scalars, and arrays that it only reads.</param>
/// <param name="body">Its statements.</param>
/// <param name="results">What it gives, once the body has run.</param>
internal sealed class Routine(
    string name, string summary, IReadOnlyList<Variable> parameters, IReadOnlyList<Statement> body, params Value[] results)
{
    public string Name => name;

    public string Summary => summary;

    public IReadOnlyList<Variable> Parameters => parameters;

    public IReadOnlyList<Statement> Body => body;

    public IReadOnlyList<Value> Results => results;

    /// <summary>Whether it runs in every sample and is short, so that a call would be a good part of its time.</summary>
    public bool IsHot { get; init; }

    /// <summary>
    /// Whether no proof rests on what it computes. The exact check then takes all that it gives or assigns to be unknown.
    /// </summary>
    public bool IsOpaque { get; init; }

    /// <summary>The user's function that it was lowered from, if any. That function's variables are the parameters.</summary>
    public ExpressionGraph? Source { get; init; }

    /// <summary>All that it reads or assigns itself, with every part of that.</summary>
    public IEnumerable<Value> Values =>
        Statements.SelectMany(statement => statement.Values).Concat(results).SelectMany(v => v.Descendants());

    public HashSet<Variable> Mentions => field ??= [.. Values.OfType<Variable>()];

    public bool UsesState => Mentions.Any(variable => variable.Place == Place.State) || Callees.Any(callee => callee.UsesState);

    public bool ChangesState =>
        Statements.OfType<Assign>().Any(assign => assign.Target is Variable { Place: Place.State } or Element { Array.Place: Place.State })
        || Callees.Any(callee => callee.ChangesState);

    /// <summary>The variables of the state that it assigns, itself or through a call.</summary>
    public IEnumerable<Variable> Changed => Closure([this]).SelectMany(routine => routine.Statements).OfType<Assign>()
        .Select(assign => assign.Target as Variable ?? ((Element)assign.Target).Array)
        .Where(variable => variable.Place == Place.State)
        .Distinct();

    private IEnumerable<Statement> Statements => body.SelectMany(statement => statement.Descendants());

    private IEnumerable<Routine> Callees => Statements.OfType<Call>().Select(call => call.Routine).Distinct();

    /// <summary>These routines and all that they call, each after those that it calls.</summary>
    public static IReadOnlyList<Routine> Closure(IEnumerable<Routine> roots) =>
        [.. roots.SelectMany(root => Closure(root.Callees).Append(root)).Distinct()];
}
