using KoopmanDsl.Model.Loops;

namespace KoopmanDsl.Model.Designs.Tracking;

/// <summary>Lowers the look ahead. The law's moves pass if the best plan that goes on from them keeps the limits.</summary>
internal sealed class Planning
{
    private readonly TrackingParts _parts;
    private readonly PredictiveLayer _layer;
    private readonly Value _zone;
    private readonly Variable _causes, _corrections;

    public Planning(TrackingParts parts, PredictiveLayer layer, Value zone)
    {
        (_parts, _layer, _zone) = (parts, layer, zone);
        Solver = new([.. layer.Plans.Select(plan => plan.Program)], zone, parts.Tables);
        _causes = new("causes", Length: layer.Plans[0].Prediction.Length, Place: Place.State);
        _corrections = new("corrections", Length: parts.Window.Inputs, Place: Place.State);
    }

    public ActiveSetSolver Solver { get; }

    /// <summary>Whether a limit is in the way. If none is, the corrections are not to be read.</summary>
    public Variable IsShaped { get; } = new("isShaped", Sort.Truth);

    public StateGroup[] Groups =>
        [new("What the plant is predicted from, and what the plan adds to the law's moves.", _causes, _corrections), .. Solver.Groups];

    /// <summary>What it adds to an input's move.</summary>
    public Value Correction(int input) => _corrections[input];

    /// <param name="errors">Each output's distance from the set point that the law aims at now, and then each spare input's.</param>
    /// <param name="moves">What the law asks of each input.</param>
    /// <param name="levels">Of the inputs.</param>
    /// <param name="coming">The set points' changes to come, if there is a preview.</param>
    public IEnumerable<Statement> Plan(Value[] errors, Value[] moves, Value[] levels, Func<Variable, int, IEnumerable<Statement>>? coming)
    {
        TrackingState state = _parts.State;
        Value[] causes =
        [
            .. Enumerable.Range(0, _parts.Window.Size).Select(state.Change),
            .. Causes.Waiting(_parts.Window).Select(state.Change),
            .. errors,
            .. _parts.Outputs.Select(signal => state.Reading(signal).Error),
            .. moves,
            .. levels,
            .. _parts.Outputs.Select(signal => state.Reading(signal).Last),
        ];
        return
        [
            new Section("Those moves stand if no limit is in their way, as far ahead as the loop takes to settle."),
            .. causes.Select((cause, i) => new Assign(_causes[i], cause)),
            .. coming?.Invoke(_causes, causes.Length) ?? [],
            new Call(Lower(), [], IsShaped),
        ];
    }

    private static For Clear(Variable array) => For.Over("i", 0, array.Length, i => [new Assign(array[i], 0.0)]);

    private AddRows Add(Variable target, Variable weights, string name, string summary, Func<LimitPlan, double[][]> rows) => new(
        target,
        _parts.Tables.Reals(name, summary, [.. _layer.Plans.SelectMany(rows)]),
        _layer.Plans.Length == 1 ? 0 : _zone * (target.Length * weights.Length),
        weights);

    /// <summary>For each input, the product of its row of a table and an array.</summary>
    private IEnumerable<Dot> Moves(string role, Variable array, string name, string summary, Func<LimitPlan, double[][]> rows)
    {
        Variable table = _parts.Tables.Reals(name, summary, [.. _layer.Plans.SelectMany(rows)]);
        Value first = _layer.Plans.Length == 1 ? 0 : _zone * (_corrections.Length * array.Length);
        return _parts.Locals(_parts.Signals.Inputs, role)
            .Select((sum, i) => new Dot(sum, table, first + (i * array.Length), array, array.Length));
    }

    private Routine Lower()
    {
        Variable worst = new("worst", Sort.Whole);
        Value isSound = Test.All(Enumerable.Range(0, _corrections.Length).Select(i => _corrections[i].IsFinite()));
        IEnumerable<Dot> freed = Moves(
            "freed", _causes, "LimitRelease", "For each input, what each cause adds to its best move, less the law's.", p => p.Release);
        IEnumerable<Dot> limited = Moves(
            "limited", Solver.Unknowns, "LimitEffects", "For each input, what each unknown adds to its move.", p => p.Effects);
        Statement[] replan =
        [
            new Section("The best plan of all begins with other moves, and the solver takes it back inside the limits."),
            .. freed.SelectMany(IEnumerable<Statement> (sum, i) => [sum, new Assign(_corrections[i], sum.Target)]),
            Add(Solver.Free, _corrections, "LimitShift", "What those moves add to the limited values.", plan => plan.Shift),
            new Call(Solver.Lower(), []),
            .. limited.SelectMany(IEnumerable<Statement> (sum, i) => [sum, new Assign(_corrections[i], _corrections[i] + sum.Target)]),
            new If(isSound.Not(), [new Section("An answer that has overflowed is dropped."), Clear(_corrections), Solver.Forget]),
        ];
        return new(
            "Plan",
            "Predicts the limited values after the law's moves, and gives whether those must be corrected.",
            [],
            [
                Clear(Solver.Free),
                Add(Solver.Free, _causes, "LimitPrediction", "What each cause adds to the limited values.", plan => plan.Prediction),
                Solver.Worst(worst, Solver.Free),
                new If(worst.IsBelow(0), [Solver.Forget], replan),
            ],
            worst.IsBelow(0).Not())
        { IsOpaque = true };
    }
}
