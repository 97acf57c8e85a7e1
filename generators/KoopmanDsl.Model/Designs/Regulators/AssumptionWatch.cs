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
    private readonly Variable _isOlderKnown = new("isOlderKnown", Sort.Whole, Place: Place.State);

    /// <param name="state">The regulator's.</param>
    /// <param name="assumption">The test.</param>
    /// <param name="lift">Gives the features of a window, or null where they are the window.</param>
    public AssumptionWatch(RegulatorState state, Assumption assumption, Routine? lift)
    {
        (_state, _lifting, _window) = (state, state.Lifting, state.Window);
        _excess = Excess(assumption, lift);
    }

    public IEnumerable<StateGroup> State => _lifting.IsState ? [new("Whether a step gave the older inputs.", _isOlderKnown)] : [];

    /// <summary>Goes where the window is shifted.</summary>
    public IEnumerable<Statement> KeepOldest() => _lifting.IsState ? [new Assign(_isOlderKnown, _state.AreInputsKnown!)] : [];

    /// <summary>Declares a local that is above 0, or not a number, where the newest reading breaks the assumption.</summary>
    public IEnumerable<Statement> Measure(Variable excess)
    {
        WindowLayout layout = _lifting.Layout;
        Value[] arguments =
        [
            .. _state.Previous(),
            .. _lifting.Inputs.Select((_, i) => _state.HasPastInputs ? _state.Cause(i) : _state.OlderInputs[i]),
            .. _lifting.Outputs.Select((_, i) => _state.NewestOutput(i)),
        ];
        Value isKnown = _state.GoodSamples.HasReached(layout.OutputDelay + 1);
        Variable newest = new("newest");
        return
        [
            new Declare(excess),
            new If(
                _lifting.IsState ? Test.All(isKnown, _isOlderKnown.HasReached(1)) : isKnown,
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
