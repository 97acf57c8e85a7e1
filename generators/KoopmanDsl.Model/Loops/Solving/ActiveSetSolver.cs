namespace KoopmanDsl.Model.Loops;

/// <summary>Lowers a dual active-set method for a <see cref="SoftProgram"/>, or for one of several that have the same sizes.</summary>
/// <remarks>
/// With multipliers λ on the active rows A, z = −Aᵀλ. Every iteration raises the dual cost from that of z = 0, so z is of use wherever
/// the method is stopped. The active rows and their factor are kept, and the next sample goes on from them.
/// </remarks>
internal sealed class ActiveSetSolver
{
    private readonly SoftProgram _shape;
    private readonly ActiveFactor _factor;
    private readonly Variable _byRow, _byUnknown, _softness, _diagonals, _weights, _low, _high;
    private readonly Variable _values, _rows, _sides, _bounds, _multipliers;
    private readonly Value _firstRow;

    /// <param name="programs">One or more.</param>
    /// <param name="chosen">The number of the program to solve. Where it changes, <see cref="Forget"/> must run first.</param>
    /// <param name="tables">Takes the programs.</param>
    public ActiveSetSolver(IReadOnlyList<SoftProgram> programs, Value chosen, TableList tables)
    {
        (_shape, _factor) = (programs[0], new(programs[0], tables));
        _firstRow = programs.Count == 1 ? 0 : chosen * _shape.Rows.Length;
        Variable Table(string name, string summary, Func<SoftProgram, IEnumerable<double[]>> rows) =>
            tables.Reals(name, summary, [.. programs.SelectMany(rows)]);
        static double Diagonal(double[] row, double softness) => row.Sum(entry => entry * entry) + softness;
        _byRow = Table("LimitRows", "How the unknowns move each limited value.", p => p.Rows);
        _byUnknown = Table(
            "LimitColumns",
            "The same, with a row for each unknown.",
            p => Enumerable.Range(0, p.Unknowns).Select(j => p.Rows.Select(row => row[j]).ToArray()));
        _softness = Table("LimitSoftness", "How far each limited value gives way, for each unit of its multiplier.", p => [p.Softness]);
        _diagonals = Table("LimitDiagonals", "That, plus the square of its row.", p => [[.. p.Rows.Zip(p.Softness, Diagonal)]]);
        _weights = Table(
            "LimitWeights",
            "About the inverse of its root. It turns an excess into a distance, and the furthest row saves most iterations.",
            p => [[.. p.Rows.Zip(p.Softness, (row, softness) => (double)(float)(1 / Math.Sqrt(Diagonal(row, softness))))]]);
        _low = Table("LimitLows", "The lower bound of each limited value.", p => [p.Low]);
        _high = Table("LimitHighs", "Its upper bound.", p => [p.High]);

        static Variable Kept(string name, int length, Sort sort = Sort.Real) => new(name, sort, length, Place.State);
        (Free, _values) = (Kept("unshaped", _shape.Rows.Length), Kept("shaped", _shape.Rows.Length));
        (Unknowns, _rows) = (Kept("unknowns", _shape.Unknowns), Kept("activeRows", _shape.Capacity, Sort.Whole));
        (_sides, _bounds) = (Kept("activeSides", _shape.Capacity), Kept("activeBounds", _shape.Capacity));
        (_multipliers, Iterations) = (Kept("multipliers", _shape.Capacity), _shape.Iterations);
    }

    /// <summary>d, which the caller fills.</summary>
    public Variable Free { get; }

    /// <summary>z.</summary>
    public Variable Unknowns { get; }

    /// <summary>The most in one solve.</summary>
    public int Iterations { get; init; }

    public Statement Forget => new Assign(_factor.Count, 0);

    public StateGroup[] Groups =>
    [
        new("The limited values without a correction and with it, and the correction.", Free, _values, Unknowns),
        new("Each active row's number, side, bound and multiplier.", _rows, _sides, _bounds, _multipliers),
        _factor.Group,
    ];

    /// <summary>Declares the row that is furthest outside its bounds, or -1 if none is by more than the tolerance.</summary>
    public Furthest Worst(Variable row, Variable values) => new(row, values, _low, _high, _weights, _firstRow, SoftProgram.Tolerance);

    public Routine Lower()
    {
        Variable known = new("known", Sort.Whole), blocking = new("blocking", Sort.Whole), worst = new("worst", Sort.Whole);
        Variable isDone = new("isDone", Sort.Truth);
        Routine combine = Combine();
        Statement[] advance =
        [
            new Call(combine, []),
            new Call(FindWorst(), [], worst),
            new Assign(isDone, Test.Any(worst.IsBelow(0), _factor.Count.HasReached(_shape.Capacity))),
            new If(isDone.Not(), [new Call(Add(), [worst])]),
        ];
        For iterate = For.Over("iteration", 0, Iterations, _ =>
        [
            new Section("The multipliers that would put every active row on its bound."),
            .. _factor.Solve(known, a => Free[_rows[a]] - _bounds[a]),
            new Call(Approach(), [], blocking),
            new If(blocking.IsBelow(0), advance, [new Call(Drop(), [blocking]), new Assign(known, blocking)]),
        ]);
        return new(
            "Solve",
            "Finds the least correction that keeps the limits, from the last sample's active rows.",
            [],
            [new Declare(known), new Declare(isDone), iterate with { Until = isDone }, new If(isDone.Not(), [new Call(combine, [])])]);
    }

    /// <summary>Where a row begins in its table.</summary>
    private Value Entries(Value row) => _firstRow + row is var start && start is Whole { Number: 0 } ? start : start * _shape.Unknowns;

    private Routine Approach()
    {
        Variable share = new("share"), blocking = new("blocking", Sort.Whole), held = new("held"), fall = new("fall");
        Variable aims = _factor.Work;
        Statement[] Blocks(Variable a) =>
        [
            new Let(held, _multipliers[a] * _sides[a]),
            new Let(fall, (_multipliers[a] - aims[a]) * _sides[a]),
            new If(
                Test.Any(blocking.IsBelow(0), held.IsBelow(share * fall)),
                [new Assign(share, new Select(new Real(0).IsBelow(held), held / fall, 0.0)), new Assign(blocking, a)]),
        ];
        Value Part(Variable a) => _multipliers[a] + (share * (aims[a] - _multipliers[a]));
        return new(
            "Approach",
            "Moves the multipliers towards their aims. Gives the place of the first that would change sides, or -1.",
            [],
            [
                new Declare(share),
                new Declare(blocking),
                new Assign(blocking, -1),
                For.Over("a", 0, _factor.Count, a => [new If((aims[a] * _sides[a]).IsBelow(0.0), Blocks(a))]),
                For.Over("a", 0, _factor.Count, a => [new Assign(_multipliers[a], new Select(blocking.IsBelow(0), aims[a], Part(a)))]),
            ],
            blocking)
        { IsHot = true };
    }

    private Routine Combine()
    {
        Variable first = new("first", Sort.Whole), force = new("force");
        return new(
            "FindCorrection",
            "The correction that the multipliers give.",
            [],
            [
                For.Over("j", 0, Unknowns.Length, j => [new Assign(Unknowns[j], 0.0)]),
                For.Over("a", 0, _factor.Count, a =>
                [
                    new Let(first, Entries(_rows[a])),
                    new Let(force, 0.0 - _multipliers[a]),
                    new AddRow(Unknowns, _byRow, first, force),
                ]),
            ])
        { IsHot = true };
    }

    private Routine FindWorst()
    {
        Variable worst = new("worst", Sort.Whole);
        return new(
            "FindWorst",
            "Gives the inactive row that is furthest outside its bounds, or -1 if none is by more than the tolerance.",
            [],
            [
                new Copy(Free, 0, _values, 0, Free.Length),
                new If(_factor.Count.Exceeds(0), [new AddRows(_values, _byUnknown, Entries(0), Unknowns)]),
                For.Over("a", 0, _factor.Count, a => [new Assign(_values[_rows[a]], _bounds[a])]),
                Worst(worst, _values),
            ],
            worst);
    }

    private Routine Add()
    {
        Variable row = new("row", Sort.Whole), own = new("own", Sort.Whole), other = new("other", Sort.Whole), count = _factor.Count;
        Variable isAbove = new("isAbove", Sort.Truth), softness = new("softness");
        IEnumerable<Statement> Product(Variable a, Variable sum) =>
        [
            new Let(other, Entries(_rows[a])),
            new Declare(sum),
            For.Over("j", 0, Unknowns.Length, j => [new Assign(sum, sum + (_byRow[own + j] * _byRow[other + j]))]),
        ];
        return new(
            "AddActive",
            "Makes a row active, at the bound that it passes.",
            [row],
            [
                new Let(isAbove, _high[_firstRow + row].IsBelow(_values[row])),
                new Assign(_rows[count], row),
                new Assign(_sides[count], new Select(isAbove, 1.0, -1.0)),
                new Assign(_bounds[count], new Select(isAbove, _high[_firstRow + row], _low[_firstRow + row])),
                new Assign(_multipliers[count], 0.0),
                new Let(own, Entries(row)),
                new Let(softness, _softness[_firstRow + row]),
                .. _factor.Append(Product, _diagonals[_firstRow + row], softness),
            ]);
    }

    private Routine Drop()
    {
        Variable place = new("place", Sort.Whole);
        Variable[] lists = [_rows, _sides, _bounds, _multipliers];
        return new(
            "DropActive",
            "Lets go of the active row in a place.",
            [place],
            [.. _factor.Remove(place),
                For.Over("a", place, _factor.Count, a => [.. lists.Select(list => new Assign(list[a], list[a + 1]))])]);
    }
}
