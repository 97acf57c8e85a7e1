using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Loops;
using static KoopmanDsl.Model.Designs.Regulators.RegulatorThresholds;

namespace KoopmanDsl.Model.Designs.Regulators;

/// <summary>Lowers the alarms on one output's readings: that they disagree with the model, and that they stand still.</summary>
internal sealed class OutputWatch
{
    /// <summary>How the names start of the routines that only raise alarms. What they write moves no healthy command.</summary>
    public const string RoutineName = "Watch";

    private readonly RegulatorState _state;
    private readonly int _output;
    private readonly SignalDeclaration _signal;
    private readonly Routine? _model;
    private readonly double _noise;
    private readonly Variable _expected = new("expected");
    private readonly Variable _wait, _surprises, _moves, _repeats, _lastMove, _resolution, _resting, _shouldMove;
    private readonly Routine _inRange, _stillness;

    /// <param name="state">The regulator's.</param>
    /// <param name="output">Which output.</param>
    /// <param name="model">Gives the forecast of its newest deviation. Null where none is stored.</param>
    /// <param name="noise">The bound on that model's error at the operating point.</param>
    public OutputWatch(RegulatorState state, int output, Routine? model, double noise)
    {
        (_state, _output, _signal, _model, _noise) = (state, output, state.Lifting.Outputs[output], model, noise);
        Variable Count(string role) => state.Of(output, role, Sort.Whole);
        (_wait, _surprises, _moves, _repeats) = (Count("wait"), Count("surprises"), Count("moves"), Count("repeats"));
        (Load, _lastMove, _resting) = (state.Of(output, "load"), state.Of(output, "change"), state.Of(output, "resting"));
        (_resolution, _shouldMove) = (state.Of(output, "resolution"), state.Of(output, "overdue", Sort.Truth));
        _stillness = Stillness();
        _inRange = model is null ? _stillness : InRange();
    }

    /// <summary>The model's usual error of late.</summary>
    public Variable Load { get; }

    public IEnumerable<StateGroup> State =>
    [
        new(
            $"How lively {Stem} has been, its repeats, its last move, its converter's step if known, and whether it should have moved.",
            [_moves, _repeats, _lastMove, _resolution, _shouldMove]),
        .. _model is null ? [] : new StateGroup[]
        {
            new(
                $"The model's usual error in {Stem}, its forecast when that stood still, and the counts of its comparisons.",
                [Load, _resting, _wait, _surprises]),
        },
    ];

    public bool HasModel => _model is not null;

    public Value Disagrees => _model is null ? new Truth(false) : _surprises.HasReached(Surprises);

    public Value IsFrozen => Test.All(_repeats.HasReached(StillSamples), _shouldMove);

    private string Stem => _state.Window.Names.Stem(_signal);

    private double Span => _signal.Max - _signal.Min;

    /// <summary>By how much a forecast may be off for noise alone.</summary>
    private double Tolerance => (SurpriseSpans * Span) + (NoiseBounds * _noise);

    private Value Newest => _state.NewestOutput(_output);

    private Value Move => (Newest - _state.PreviousOutput(_output)).Abs();

    /// <summary>Declares the model's forecast of the present reading. Null where there is no model.</summary>
    public Call? Expect(Variable expected) => _model is null ? null : new(_model, [], expected);

    /// <summary>Goes once the window holds a reading that is believed. The model is known to hold only within the range.</summary>
    public Call Follow(bool isInRange) => new(isInRange ? _inRange : _stillness, []);

    private Routine InRange() => new(
        _state.Named(RoutineName, _output),
        $"Follows {Stem} for the alarms, and holds it against the model in one sample of {WatchStride}.",
        [],
        [
            new Call(_stillness, []),
            new If(_wait.Exceeds(0), [new Assign(_wait, _wait - 1)], [new Call(Compare(), [])]),
        ])
    { IsHot = true };

    private Routine Compare()
    {
        (Variable error, Variable surprise, Variable allowed) = (new("error"), new("surprise"), new("allowed"));
        Value isFull = _state.GoodSamples.Exceeds(_state.Lifting.Layout.OutputDelay);
        Statement[] judge =
        [
            new Let(error, Newest - _expected),
            new Let(surprise, new Clamp(error, -Span, Span) - Load),
            new Let(allowed, (Move * SurpriseShare) + Tolerance),
            new Assign(Load, Load + (surprise * LoadGain)),
            new If(
                allowed.IsBelow(surprise.Abs()),
                [new Assign(_surprises, _surprises.Up(MostSurprises))],
                [new Assign(_surprises, _surprises.Down())]),
        ];
        return new(
            _state.Named("Compare", _output),
            $"Counts up where {Stem} differs from the model by more than a steady load explains, and down where it does not.",
            [],
            [
                new Assign(_wait, WatchStride - 1),
                new If(
                    _state.AreInputsKnown is { } known ? Test.All(isFull, known.Exceeds(0)) : isFull,
                    [Expect(_expected)!, new If(_expected.IsFinite(), judge)]),
            ]);
    }

    private Routine Stillness()
    {
        Variable move = new("move");
        Statement[] moved =
        [
            new If(_repeats.Exceeds(0), [new Call(EndRepeats(), [])]),
            new If(_moves.IsBelow(MostLively), [new Assign(_moves, _moves + 1)]),
            new Assign(_lastMove, move),
        ];
        return new(
            _state.Named(RoutineName + "Moves", _output),
            $"Counts the moves and the repeats of {Stem}.",
            [],
            [new Let(move, Move), new If(new Real(0).IsBelow(move), moved, [new Call(Repeat(), [])])])
        { IsHot = true };
    }

    private Routine EndRepeats()
    {
        Value isFiner = Test.Any(_resolution.IsAtMost(0.0), _lastMove.IsBelow(_resolution));
        Variable left = new("left", Sort.Whole);
        return new(
            _state.Named("EndRepeats", _output),
            $"A few repeats of {Stem} show that it is counted in steps, and the move before them how large one may be.",
            [],
            [
                new If(Test.All(_repeats.IsBelow(StillSamples), isFiner), [new Assign(_resolution, _lastMove)]),
                new Let(left, _moves - (_repeats * RepeatWeight)),
                new Assign(_moves, Value.Max(left, 0)),
                new Assign(_repeats, 0),
            ]);
    }

    private Routine Repeat()
    {
        int filled = _state.Lifting.Layout.OutputDelay + 1;
        Value stoppedDead = Test.All(
            _moves.HasReached(LivelySamples),
            ((_resolution * SingleStep) + (RoundingShare * (Math.Abs(_signal.Nominal) + Span))).IsBelow(_lastMove));
        If missed = new(new Real(Tolerance).IsBelow((_expected - _resting).Abs()), [new Assign(_shouldMove, new Truth(true))]);
        If follow = new(_expected.IsFinite(), [new If(_repeats.IsAtMost(filled), [new Assign(_resting, _expected)], [missed])]);
        return new(
            _state.Named("Repeat", _output),
            $"A repeat of {Stem} is a fault if a lively reading has stopped dead, or if other signals have since moved its forecast.",
            [],
            [
                new If(_repeats.IsBelow(1), [new Assign(_shouldMove, stoppedDead)]),
                new If(_repeats.IsAtMost(Math.Max(filled, StillSamples)), [new Assign(_repeats, _repeats + 1)]),
                .. _model is null ? [] : new Statement[] { Expect(_expected)!, follow },
            ]);
    }
}
