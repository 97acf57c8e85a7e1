using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Loops;

namespace KoopmanDsl.Model.Designs.Tracking;

/// <summary>Lowers a tracking law into a controller: each sample is observed, and then the law acts, or the inputs wait.</summary>
internal sealed class TrackingLoop
{
    private readonly TrackingParts _parts;
    private readonly TrackingState _state;
    private readonly PlantWatch _watch;
    private readonly SwingWatch _swings;
    private readonly Shaping _shaping;
    private readonly Commanding _commanding;
    private readonly Variable[] _setPoints, _readings, _applied;

    public TrackingLoop(LiftingDeclaration lifting, TrackingLaw law)
    {
        _parts = new(lifting, law);
        (_state, _watch, _swings) = (_parts.State, new(_parts), new(_parts));
        _shaping = new(_parts);
        _commanding = new(_parts, _swings, _shaping);
        (_setPoints, _readings) = (_parts.Locals(Signals.SetPoints, "setpoint"), _parts.Locals(Signals.Readings, "reading"));
        _applied = _parts.Locals(Signals.Inputs, "applied");
    }

    private LoopInterface Signals => _parts.Signals;

    private bool HasSafeValues => Signals.Inputs.Any(input => input.Safe is not null);

    public static LoopInterface InterfaceOf(LiftingDeclaration lifting, IEnumerable<int> controlled, int preview) =>
        new(lifting.Inputs, [.. controlled.Select(output => lifting.Outputs[output])], [.. lifting.Outputs, .. lifting.Disturbances], null)
        {
            Names = new(lifting.System.Signals),
            Preview = preview,
            StepSummary = "One sample of the loop: takes the set points and the present readings, and gives the inputs to apply now. "
                + "The model bridges a lost reading. If a set point is not finite, the inputs stay where they are.",
            RecordSummary = "Follows the plant for one sample in manual, so that the next step is bumpless. "
                + "An input that is not finite is taken to have stayed where it was.",
            ResetSummary = "Forgets the plant. Unless a sample is recorded first, "
                + "the next step takes it to be at rest under the nominal inputs.",
        };

    public LoopProgram Lower(bool isGuaranteed)
    {
        (Routine start, Routine observe) = (Start(), Observe());
        (StatusFlag Flag, Value IsSet)[] flags =
        [
            (StatusFlag.LostReading, _state.IsLost),
            (StatusFlag.AtLimit, _state.IsAtLimit),
            (StatusFlag.OutOfRange, _state.IsOutOfRange),
            (StatusFlag.PlantChanged, Test.Any(_watch.IsMisfit, Test.All(_state.IsAutomatic, _swings.IsOscillating))),
            (StatusFlag.FrozenReading, _watch.IsFrozen),
            (StatusFlag.Safe, _state.IsSafe),
        ];
        Routine isCertified = new(
            "IsCertified",
            "Whether the proof covered the last step, and the status has no flag.",
            [],
            [],
            isGuaranteed ? Test.All(flags.Select(flag => flag.IsSet.Not()).Prepend(_state.IsCovered)) : new Truth(false));
        Routine applied = new("Applied", LoopInterface.AppliedSummary, _applied, [.. _applied.Select((u, i) => _commanding.Amend(i, u))]);
        return new(
            Signals,
            [.. _state.Groups, .. _watch.Groups, .. _swings.Groups, .. _shaping.Groups],
            _parts.Tables.Tables,
            Step(start, observe),
            Record(start, observe),
            isCertified,
            applied,
            StatusFlag.Routine([], flags))
        {
            Solving = _parts.Law.Layer?.Plans is [var plan, ..] ? (plan.Program.Iterations, plan.Operations) : null,
        };
    }

    private Routine Step(Routine start, Routine observe)
    {
        Variable isBlind = new("isBlind", Sort.Truth), hasSetPoints = new("hasSetPoints", Sort.Truth);
        Statement[] wait =
        [
            .. Enumerable.Range(0, _state.Held.Length).SelectMany(Wait),
            new Assign(_state.IsOutOfRange, Test.Any(_state.IsOutOfRange, hasSetPoints.Not())),
            .. LeaveAutomatic(),
        ];
        return new(
            "Step",
            Signals.StepSummary,
            [.. Signals.SetPointLocals, .. _readings],
            [
                .. _shaping.Keep(Signals.SetPointLocals.Skip(_setPoints.Length)),
                new If(_state.IsStarted.Not(), [new Call(start, [.. _parts.Law.Actuators.Select(input => (Value)input.Nominal)])]),
                new Call(observe, _readings),
                .. GiveUp(isBlind),
                new Let(hasSetPoints, Test.All(_setPoints.Select(setPoint => setPoint.IsFinite()))),
                new If(Test.All(hasSetPoints, isBlind.Not()), [new Call(_commanding.Control(_setPoints), _setPoints)], wait),
            ],
            _state.Held);
    }

    /// <summary>Declares whether the readings have been lost for too long to go on.</summary>
    private IEnumerable<Statement> GiveUp(Variable isBlind)
    {
        Value IsOverdue(int signal) => _state.Reading(signal).Missed.Exceeds(_parts.Timeout);
        Value IsUnseen(int signal) => _state.Reading(signal).IsSeen.Not();
        if (HasSafeValues)
        {
            return
            [
                new Section("An output that has been lost for the timeout sends the inputs to their safe values."),
                new Assign(_state.IsSafe, Test.Any(_parts.Outputs.Select(IsOverdue))),
                new Let(isBlind, Test.Any(_state.IsSafe, Test.All(_parts.Tracked.Select(IsUnseen)))),
            ];
        }

        Value isAllLost = Test.All(_parts.Tracked.Select(signal => Test.Any(IsOverdue(signal), IsUnseen(signal))));
        Statement[] lost =
        [
            new Assign(_state.Unsettled, new Select(_state.IsAtLimit, _parts.Plant.Patience, _state.Unsettled.Down())),
            new Assign(isBlind, Test.All(isAllLost, Test.Any(_state.IsAutomatic.Not(), _state.Unsettled.IsAtMost(0)))),
        ];
        return
        [
            new Section("With no controlled output for the timeout, the inputs hold, once the model has led them off their limits."),
            new Declare(isBlind),
            new If(_state.IsLost, lost, [new Assign(_state.Unsettled, 0)]),
        ];
    }

    private Statement[] Wait(int input)
    {
        (Variable held, Actuator limits, double? safe) = (_state.Held[input], _parts.Law.Actuators[input], Signals.Inputs[input].Safe);
        Clamp inRange = new(held, limits.Min, limits.Max);
        if (safe is null || limits.Move is null)
        {
            return [new Assign(held, safe is null ? inRange : new Select(_state.IsSafe, safe.Value, inRange))];
        }

        Variable way = _parts.Local(input, "way");
        Statement[] approach = [new Let(way, safe.Value - held), new Assign(held, _parts.Reachable(input, safe.Value, way))];
        return [new Assign(held, inRange), new If(_state.IsSafe, approach)];
    }

    private IEnumerable<Statement> LeaveAutomatic() =>
    [
        .. new[] { _state.IsAutomatic, _state.IsAtLimit, _state.IsCovered }.Select(flag => new Assign(flag, new Truth(false))),
        new Assign(_state.IsManual, new Truth(true)),
    ];

    private Routine Record(Routine start, Routine observe)
    {
        Variable[] given = _parts.Locals(Signals.Inputs, "known");
        Value Last(int input) => new Select(_state.IsStarted, _state.Held[input], _parts.Law.Actuators[input].Nominal);
        return new(
            "Record",
            Signals.RecordSummary,
            [.. _applied, .. _readings],
            [
                .. _applied.Select((u, i) => new Let(given[i], new Select(u.IsFinite(), _parts.Modest(i, u), Last(i)))),
                new If(_state.IsStarted.Not(), [new Call(start, given)]),
                new Call(observe, _readings),
                .. _state.Held.Select((held, i) => new Assign(held, given[i])),
                new Assign(_state.IsSafe, new Truth(false)),
                .. LeaveAutomatic(),
            ]);
    }

    private Routine Start() => new(
        "Start",
        "With no history, the plant is taken to have rested under these inputs.",
        _applied,
        [
            .. _applied.SelectMany(IEnumerable<Statement> (input, i) =>
            [
                new Assign(_state.Held[i], input),
                _parts.ToWindow(i, input, _parts.Local(i, "sample")),
                .. _parts.Reassign(i, _ => _parts.Local(i, "sample")),
            ]),
            new Assign(_state.IsStarted, new Truth(true)),
            new Assign(_state.IsAutomatic, new Truth(false)),
        ]);

    private Routine Observe()
    {
        Sensing[] sensors = [.. _parts.Read.Select(signal => new Sensing(_parts, signal, _watch))];
        Variable[] moves = [.. _parts.Outputs.Select(signal => _parts.Local(signal, "due"))];
        return new(
            "Observe",
            "Takes the inputs that were applied last, and then the readings, into the window. So nothing winds up.",
            _readings,
            [
                .. _state.Held.Select((held, i) => _parts.ToWindow(i, held, _parts.Local(i, "sample"))),
                .. _state.Held.SelectMany((_, i) => _parts.Push(i, _parts.Local(i, "sample"))),
                new Section(),
                new Assign(_state.IsLost, new Truth(false)),
                new Assign(_state.IsSound, new Truth(true)),
                new Call(_watch.Predict(), [], moves),
                .. sensors.Select((sensor, i) => new Call(sensor.Lower(), [_readings[i], .. moves.Skip(i).Take(1)])),
                new Assign(_state.SoundFor, new Select(_state.IsSound, _state.SoundFor.Up(_parts.Window.Delay + 1), 0)),
                new Assign(_state.IsOutOfRange, Test.All(sensors.Select(sensor => sensor.IsInRange()).OfType<Value>()).Not()),
                .. _parts.Read.SelectMany(signal => _parts.Push(signal, _state.Reading(signal).Last)),
            ]);
    }
}
