using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Loops;
using static KoopmanDsl.Model.Designs.Regulators.RegulatorThresholds;

namespace KoopmanDsl.Model.Designs.Regulators;

/// <summary>Lowers what becomes of one output's reading: it is taken as it is, believed after a doubt, or lost and bridged.</summary>
/// <remarks>A valid reading within the declared range is never doubted, so a healthy loop pays three comparisons.</remarks>
internal sealed class ReadingScreen
{
    /// <summary>How the name starts of the routine for all other readings. No sample that has been through it is certified.</summary>
    public const string RoutineName = "Screen";

    private readonly RegulatorState _state;
    private readonly int _output;
    private readonly SignalDeclaration _signal;
    private readonly OutputWatch _watch;
    private readonly Variable _lostFor, _doubts, _doubted;
    private readonly Routine _resume;

    // The load under which the model stands in. The healthy path may not read the watch's own. Null where nothing asks.
    private readonly Variable? _assumed;

    public ReadingScreen(RegulatorState state, int output, OutputWatch watch)
    {
        (_state, _output, _signal, _watch) = (state, output, state.Lifting.Outputs[output], watch);
        (_lostFor, _doubts) = (state.Of(output, "outage", Sort.Whole), state.Of(output, "doubts", Sort.Whole));
        _doubted = state.Of(output, "doubted");
        _assumed = watch.HasModel && state.Lifting.Layout.OutputDelay > 1 ? state.Of(output, "assumed") : null;
        _resume = Resume();
    }

    public IEnumerable<StateGroup> State =>
    [
        new(
            $"For how many samples {Stem} has been lost{(IsGuessed ? ", how many of the last were wild, and the last wild value" : "")}.",
            IsGuessed ? [_lostFor, _doubts, _doubted] : [_lostFor]),
        .. _assumed is null ? [] : new StateGroup[] { new("The load under which the model has stood in for it.", _assumed) },
    ];

    public Value IsLost => _lostFor.Exceeds(0);

    /// <summary>A present reading is recorded before the command, so its count already holds the present sample.</summary>
    public Value IsTimedOut => _lostFor.HasReached(_state.Timeout + (_state.Lifting.Layout.EndsAtPresent ? 1 : 0));

    private string Stem => _state.Window.Names.Stem(_signal);

    private double Span => _signal.Max - _signal.Min;

    private Value Last => _state.NewestOutput(_output);

    private bool IsGuessed => Guesses(_signal);

    /// <summary>With both ends of its valid range declared, nothing is left to guess about a reading.</summary>
    public static bool Guesses(SignalDeclaration output) => output.ValidMin is null || output.ValidMax is null;

    /// <summary>Puts the reading or its stand-in into the window, which has been shifted and holds the latest inputs.</summary>
    public IEnumerable<Statement> Take(Variable reading)
    {
        List<Statement> body = [new Section()];
        (Value isValid, Variable value) = Unwrap(reading, body);
        (double low, double high) = _signal.Period is null
            ? (Math.Max(_signal.Min, _signal.ValidMin ?? _signal.Min), Math.Min(_signal.Max, _signal.ValidMax ?? _signal.Max))
            : (_signal.Min, _signal.Max);
        body.Add(new If(
            Test.All(_signal.Period is null ? reading.IsFinite() : isValid, value.IsWithin(low, high)),
            [new Assign(Last, value - _signal.Nominal), new If(IsLost, [new Call(_resume, [])]), _watch.Follow(isInRange: true)],
            [new Call(Screen(), [reading]), new Assign(_state.GoodSamples, 0)]));
        return body;
    }

    private Variable Local(string role) => _state.Window.Names.Locals([_signal], role)[0];

    /// <summary>Whether a reading is valid, and its value: with a period, that in the turn where the plant is.</summary>
    private (Value IsValid, Variable Value) Unwrap(Variable reading, List<Statement> body)
    {
        // Unwrapping would turn an error code into an angle, so a wrapped reading has bounds even where none are declared.
        double reach = _signal.Period is { } turn ? FarSpans * Math.Max(turn, Span) : double.PositiveInfinity;
        double furthest = _signal.Period is null ? LargestBound : Math.Abs(_signal.Nominal) + (MostTurns * _signal.Period.Value);
        double low = Math.Max(_signal.ValidMin ?? (Math.Min(_signal.Min, 0) - reach), -furthest);
        double high = Math.Min(_signal.ValidMax ?? (Math.Max(_signal.Max, 0) + reach), furthest);
        Value isValid = Test.All(
            [reading.IsFinite(), .. low > -LargestBound ? [new Real(low).IsAtMost(reading)] : Array.Empty<Value>(),
                .. high < LargestBound ? [reading.IsAtMost(high)] : Array.Empty<Value>()]);
        if (_signal.Period is not { } period)
        {
            return (isValid, reading);
        }

        // Within a range of one turn the short way round is the right one. A longer range counts turns.
        Value near = Span <= period ? (_signal.Min / 2) + (_signal.Max / 2) : Last + _signal.Nominal;
        (Variable valid, Variable raw, Variable unwrapped) = (Local("usable") with { Sort = Sort.Truth }, Local("raw"), Local("unwrapped"));
        body.AddRange([
            new Let(valid, isValid),
            new Let(raw, new Select(valid, reading, _signal.Nominal)),
            new Let(unwrapped, raw - (((raw - near) / period).Rounded() * period))]);
        return (valid, unwrapped);
    }

    private Routine Screen()
    {
        (Variable reading, Variable taken, Variable isBelieved) = (new("reading"), new("taken"), new("isBelieved", Sort.Truth));
        (Variable offset, Variable deviation) = (new("offset"), new("deviation"));
        List<Statement> body = [new Declare(taken), new Assign(taken, Last), .. Bridge(taken), new Section(), new Declare(isBelieved)];
        (Value isValid, Variable value) = Unwrap(reading, body);
        body.AddRange([
            new If(
                isValid,
                [
                    new Let(offset, value - _signal.Nominal),
                    new Let(deviation, new Clamp(offset, -GuardSpans * Span, GuardSpans * Span)),
                    .. IsGuessed ? Judge(deviation, taken, isBelieved) : [new Assign(isBelieved, new Truth(true))],
                    new If(isBelieved, [new Assign(taken, deviation)]),
                ],
                IsGuessed ? [new Assign(_doubts, 0)] : null),
            new Assign(Last, taken),
            new If(
                isBelieved,
                [new If(IsLost, [new Call(_resume, [])]), _watch.Follow(isInRange: false)],
                [new If(_lostFor.IsAtMost(_state.Timeout), [new Assign(_lostFor, _lostFor + 1)])])]);
        return new(
            _state.Named(RoutineName, _output),
            $"Takes a reading of {Stem} that is not valid or not in its range: as it is if it is believed, and else a stand-in.",
            [reading],
            body);
    }

    private IEnumerable<Statement> Bridge(Variable taken)
    {
        (Variable expected, Variable loaded) = (new("expected"), new("loaded"));
        if (_watch.Expect(expected) is not { } expect)
        {
            return [];
        }

        Assign bridge = new(taken, new Clamp(loaded, Far.Low, Far.High));
        return
        [
            new Section("Until the timeout the model stands in, under the load that it has seen."),
            .. _assumed is null ? [] : new[] { new Assign(_assumed, _watch.Load) },
            new If(
                _lostFor.IsBelow(_state.Timeout),
                [expect, new If(expected.IsFinite(), [new Let(loaded, expected + _watch.Load), bridge])]),
        ];
    }

    /// <summary>The deviations past which a reading is far from its range.</summary>
    private (double Low, double High) Far => Widened(FarSpans);

    private (double Low, double High) Widened(double spans) =>
        (_signal.Min - _signal.Nominal - (spans * Span), _signal.Max - _signal.Nominal + (spans * Span));

    private IEnumerable<Statement> Judge(Variable deviation, Variable expected, Variable isBelieved)
    {
        Value IsNear(Value other) => (deviation - other).Abs().IsAtMost(JumpSpans * Span);
        (Variable isPlausible, Variable follows, Variable isAlive) =
            (new("isPlausible", Sort.Truth), new("follows", Sort.Truth), new("isAlive", Sort.Truth));
        (double closeBelow, double closeAbove) = Widened(JumpSpans);
        Value isClose = deviation.IsWithin(closeBelow, closeAbove);
        Value hasLasted = _doubts.HasReached(DoubtedSamples);
        return
        [
            new Section("A jump is believed once it has lasted. Far from the range it must also move as a plant does, and no error code."),
            new Let(isPlausible, deviation.IsWithin(Far.Low, Far.High)),
            new Let(follows, Test.Any(isClose, IsNear(Last), IsNear(expected), Test.All(isPlausible, _state.IsStarted!.Not()))),
            new Let(isAlive, Test.All(IsNear(_doubted), new Real(0).IsBelow((deviation - _doubted).Abs()))),
            new Assign(isBelieved, Test.Any(follows, Test.All(hasLasted, Test.Any(isPlausible, isAlive)))),
            new Assign(_doubted, deviation),
            new If(Test.All(isBelieved.Not(), _doubts.IsBelow(DoubtedSamples)), [new Assign(_doubts, _doubts + 1)]),
        ];
    }

    private Routine Resume()
    {
        (Variable expected, Variable miss, Variable drift) = (new("expected"), new("miss"), new("drift"));
        int older = _state.Lifting.Layout.OutputDelay - 1;
        Statement[] Shift(Variable load) =>
            [new Let(miss, Last - expected - load), new Let(drift, new Clamp(miss, -Span, Span)), .. Amend(entry => entry + drift)];
        Statement[]? bridged = _assumed is null ? null
            : [new If(_lostFor.HasReached(older), [_watch.Expect(expected)!, new If(expected.IsFinite(), Shift(_assumed))])];
        return new(
            _state.Named("Resume", _output),
            $"Ends an outage of {Stem}. Its stand-ins move by their drift, or after a timeout are forgotten, so the law sees no leap.",
            [],
            [
                .. older == 0 ? [] : new[] { new If(_lostFor.HasReached(_state.Timeout), Amend(_ => Last), bridged) },
                new Assign(_lostFor, 0),
                .. IsGuessed ? [new Assign(_doubts, 0)] : Array.Empty<Statement>(),
            ]);
    }

    /// <summary>Gives each of this output's entries but the newest a value that is made from its present one.</summary>
    private Statement[] Amend(Func<Value, Value> value)
    {
        WindowLayout layout = _state.Lifting.Layout;
        (int first, int older) = (layout.FirstOutput + _output, layout.OutputDelay - 1);
        Assign Change(Value entry) => new(entry, value(entry));
        return _state.Window.IsShort || older == 0
            ? [.. Enumerable.Range(0, older).Select(k => Change(_state.Entry(first + (k * layout.Outputs))))]
            : [For.Over("k", 0, older, k => [Change(_state.Array[(layout.Outputs == 1 ? k : k * layout.Outputs) + first])])];
    }
}
