using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Model.Designs.Regulators;

/// <summary>Lowers the test of the newest reading against the assumption. A step only keeps the sample that leaves its window.</summary>
internal sealed class AssumptionWatch
{
    public const string RoutineName = "ExcessError";

    private readonly RegulatorState _state;
    private readonly LiftingDeclaration _lifting;
    private readonly WindowEntries _window;
    private readonly Routine _excess;
    private readonly Variable[] _olderInputs;
    private readonly Variable[] _olderOutputs;
    private readonly Variable _isOlderKnown = new("isOlderKnown", Sort.Whole, Place: Place.State);

    /// <param name="state">The regulator's.</param>
    /// <param name="assumption">The test.</param>
    /// <param name="lift">Gives the features of a window, or null where they are the window.</param>
    public AssumptionWatch(RegulatorState state, Assumption assumption, Routine? lift)
    {
        (_state, _lifting, _window) = (state, state.Lifting, state.Window);
        (_olderInputs, _olderOutputs) = (state.Each(_lifting.Inputs, "older"), state.Each(_lifting.Outputs, "older"));
        _excess = Excess(assumption, lift);
    }

    public StateGroup State => _lifting.IsState
        ? new(
            "The state before, and the inputs since, with which the newest state is tested against the assumption.",
            [.. _olderOutputs, .. _olderInputs, _isOlderKnown])
        : new(
            "The sample that has just left the window, with which the newest is tested against the assumption.",
            [.. _olderInputs, .. _olderOutputs]);

    /// <summary>Goes before the window is shifted.</summary>
    public IEnumerable<Statement> KeepOldest() =>
    [
        .. _olderInputs.Select((older, i) => new Assign(older, _lifting.IsState ? _state.StateInputs[i] : _state.Entry(i))),
        .. _olderOutputs.Select((older, i) => new Assign(older, _state.Entry(_lifting.Layout.FirstOutput + i))),
        .. _lifting.IsState ? [new Assign(_isOlderKnown, _state.AreInputsKnown)] : Array.Empty<Statement>(),
    ];

    /// <summary>Declares a local that is above 0, or not a number, where the newest reading breaks the assumption.</summary>
    public IEnumerable<Statement> Measure(Variable excess)
    {
        WindowLayout layout = _lifting.Layout;
        IEnumerable<Value> Entries(int first, int end) => Enumerable.Range(first, end - first).Select(_state.Entry);
        int newestInput = Math.Max(0, layout.FirstOutput - layout.Inputs);
        Value[] arguments =
        [
            .. _lifting.IsState ? [] : _olderInputs, .. Entries(0, newestInput),
            .. _olderOutputs, .. Entries(layout.FirstOutput, layout.NewestOutput),
            .. _lifting.IsState ? _olderInputs : Entries(newestInput, layout.FirstOutput),
            .. Entries(layout.NewestOutput, layout.Size),
        ];
        Value isKnown = new Whole(layout.OutputDelay + 1).IsAtMost(_state.GoodSamples);
        Variable newest = new("newest");
        return
        [
            new Declare(excess),
            new If(
                _lifting.IsState ? Test.All(isKnown, new Whole(1).IsAtMost(_isOlderKnown)) : isKnown,
                [new Call(_excess, arguments, newest), new Assign(excess, newest)]),
        ];
    }

    private Routine Excess(Assumption assumption, Routine? lift)
    {
        Operand[] Named(IReadOnlyList<SignalDeclaration> signals, string role) =>
            [.. _window.Names.Locals(signals, role).Zip(signals, (local, signal) => new Operand(local, [signal.Name]))];
        (Operand[] inputs, Operand[] readings) = (Named(_lifting.Inputs, "applied"), Named(_lifting.Outputs, "reading"));
        List<Statement> body = [];
        IEnumerable<Operand> Features(IReadOnlyList<Operand> window, string name)
        {
            Variable[] features = [.. (lift?.Results ?? []).Select((_, i) => new Variable($"{name}{i}"))];
            body.AddRange(lift is null ? [] : [new Call(lift, [.. window.Select(entry => entry.Value)], features)]);
            return lift is null ? window : features.Select(feature => new Operand(feature, [feature.Name]));
        }

        Operand[] next = _lifting.Layout.Successor(_window.Operands, inputs, readings);
        Operand[] operands = [.. Features(_window.Operands, "before"), .. inputs, .. Features(next, "after")];
        Horner horner = new(body.Add);
        IEnumerable<Addend> Squares(IEnumerable<Polynomial> polynomials, string name) => polynomials.Select((polynomial, i) =>
        {
            body.Add(new Section());
            Variable value = horner.Declare($"{name}{i}", polynomial, operands);
            return new Addend(value, value);
        });
        (Variable error, Variable allowed) = (new("squaredError"), new("squaredBound"));
        LetSum[] sums =
        [
            new(error, [.. Squares(assumption.Errors, "error")]),
            new(allowed, [new(assumption.SquaredFloor, null), .. Squares(assumption.Allowances, "allowance")]),
        ];
        return new(
            RoutineName,
            "By how much a reading's squared distance from the model's passes what the proof assumes. It takes deviations.",
            [.. _window.Locals, .. inputs.Concat(readings).Select(operand => (Variable)operand.Value)],
            [.. body, new Section(), .. sums],
            error - allowed);
    }
}
