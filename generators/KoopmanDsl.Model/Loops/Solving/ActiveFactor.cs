namespace KoopmanDsl.Model.Loops;

/// <summary>Lowers L·D·Lᵀ = A·Aᵀ + diag(softness) of a solver's active rows A, as rows join and leave.</summary>
/// <remarks>
/// A row joins at the end, and is changed only when an earlier one leaves. So rounding cannot build up, however long the loop runs.
/// </remarks>
internal sealed class ActiveFactor(SoftProgram shape, TableList tables)
{
    private readonly Variable _starts = tables.Wholes(
        "FactorStarts", "Where each row of the solver's factor begins.", Enumerable.Range(0, shape.Capacity + 1).Select(Triangle));

    private readonly Variable _lower = Kept("factor", Math.Max(Triangle(shape.Capacity), 1));
    private readonly Variable _pivots = Kept("pivots", shape.Capacity), _inverses = Kept("inversePivots", shape.Capacity);
    private readonly Variable _forward = Kept("forward", shape.Capacity);

    /// <summary>How many rows are active.</summary>
    public Variable Count { get; } = new("activeCount", Sort.Whole, Place: Place.State);

    /// <summary>The solution of the latest system. A row that joins or leaves overwrites it.</summary>
    public Variable Work { get; } = Kept("work", shape.Capacity);

    public StateGroup Group =>
        new("The solver's active rows as L D L^T, and two vectors for solving with that.", Count, _lower, _pivots, _inverses, _forward,
            Work);

    /// <summary>Solves for a right-hand side. That of the rows before <paramref name="known"/> is as in the last solve.</summary>
    public IEnumerable<Statement> Solve(Variable known, Func<Variable, Value> right)
    {
        Variable last = new("last", Sort.Whole), start = new("start", Sort.Whole), solved = new("solved");
        return
        [
            For.Over("a", known, Count, a => [.. Substitute(_forward, a, right(a))]),
            new Assign(known, Count),
            For.Over("a", 0, Count, a => [new Assign(Work[a], _forward[a] * _inverses[a])]),
            For.Over("a", 1, Count, a =>
            [
                new Let(last, Count - a),
                new Let(start, _starts[last]),
                new Let(solved, Work[last]),
                For.Over("c", 0, last, c => [new Assign(Work[c], Work[c] - (_lower[start + c] * solved))]),
            ]),
        ];
    }

    /// <summary>Takes in a row.</summary>
    /// <param name="product">Declares its product with an active row.</param>
    /// <param name="diagonal">Its squared length plus its softness.</param>
    /// <param name="softness">No pivot is below this but for rounding.</param>
    public IEnumerable<Statement> Append(Func<Variable, Variable, IEnumerable<Statement>> product, Value diagonal, Value softness)
    {
        Variable overlap = new("overlap"), pivot = new("pivot"), entry = new("entry"), end = new("tail", Sort.Whole);
        return
        [
            new Let(end, _starts[Count]),
            new Declare(pivot),
            new Assign(pivot, diagonal),
            For.Over("a", 0, Count, a =>
            [
                .. product(a, overlap),
                .. Substitute(Work, a, overlap),
                new Let(entry, Work[a] * _inverses[a]),
                new Assign(_lower[end + a], entry),
                new Assign(pivot, pivot - (entry * Work[a])),
            ]),
            new Assign(_pivots[Count], Value.Max(pivot, softness)),
            new Assign(_inverses[Count], 1.0 / _pivots[Count]),
            new Assign(Count, Count + 1),
        ];
    }

    /// <summary>Takes out the row in a place. Its column returns to the later rows as an update of rank one, which is stable.</summary>
    public IEnumerable<Statement> Remove(Variable place)
    {
        Variable from = new("source", Sort.Whole), to = new("target", Sort.Whole), below = new("below", Sort.Whole);
        Variable weight = new("weight"), head = new("head"), pivot = new("pivot"), gain = new("gain");
        return
        [
            new Assign(Count, Count - 1),
            For.Over("a", place, Count, a =>
            [
                new Let(from, _starts[a + 1]),
                new Let(to, _starts[a]),
                new Assign(Work[a], _lower[from + place]),
                For.Over("c", 0, place, c => [new Assign(_lower[to + c], _lower[from + c])]),
                For.Over("c", place, a, c => [new Assign(_lower[to + c], _lower[from + c + 1])]),
            ]),
            new Declare(weight),
            new Assign(weight, _pivots[place]),
            For.Over("a", place, Count, a =>
            [
                new Let(head, Work[a]),
                new Let(pivot, _pivots[a + 1] + (weight * head * head)),
                new Assign(_inverses[a], 1.0 / pivot),
                new Let(gain, weight * head * _inverses[a]),
                new Assign(weight, weight * (_pivots[a + 1] * _inverses[a])),
                new Assign(_pivots[a], pivot),
                For.Over("c", a + 1, Count, c =>
                [
                    new Let(below, _starts[c] + a),
                    new Assign(Work[c], Work[c] - (head * _lower[below])),
                    new Assign(_lower[below], _lower[below] + (gain * Work[c])),
                ]),
            ]),
        ];
    }

    private static int Triangle(int rows) => rows * (rows - 1) / 2;

    private static Variable Kept(string name, int length) => new(name, Length: length, Place: Place.State);

    /// <summary>One row of a forward substitution.</summary>
    private Statement[] Substitute(Variable vector, Variable row, Value right)
    {
        Variable rest = new("rest"), first = new("first", Sort.Whole);
        return
        [
            new Let(first, _starts[row]),
            new Declare(rest),
            new Assign(rest, right),
            For.Over("c", 0, row, c => [new Assign(rest, rest - (_lower[first + c] * vector[c]))]),
            new Assign(vector[row], rest),
        ];
    }
}
