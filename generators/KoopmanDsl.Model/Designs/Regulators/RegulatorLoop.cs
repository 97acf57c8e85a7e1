using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Loops;

namespace KoopmanDsl.Model.Designs.Regulators;

/// <summary>Lowers a regulator: its window, the clamp, what it does without readings, its status, and the test of its region.</summary>
internal sealed class RegulatorLoop
{
    private readonly LiftingDeclaration _lifting;
    private readonly RegulatorState _state;
    private readonly WindowEntries _window;
    private readonly TableList _tables = new();
    private readonly LawRoutines _formulas;
    private readonly AssumptionWatch? _assumption;
    private readonly OutputWatch[] _watches;
    private readonly SwingWatch[] _swings;
    private readonly ReadingScreen[] _screens;
    private readonly bool _testsPastInputs;
    private readonly Variable[] _commands, _readings, _applied, _lastCommands;
    private readonly Variable _wasSafe = new("wasSafe", Sort.Truth, Place: Place.State);

    public RegulatorLoop(LiftingDeclaration lifting, ControlLaw law)
    {
        (_lifting, _state) = (lifting, new(lifting, law));
        _window = _state.Window;
        _formulas = new(lifting, _window, law, _tables);
        _assumption = law.Assumption is { } assumption ? new(_state, assumption, _formulas.Lift()) : null;
        _testsPastInputs = law.TestsPastInputs && !lifting.IsState;
        (_commands, _applied) = (_window.Names.Locals(lifting.Inputs, "command"), _window.Names.Locals(lifting.Inputs, "applied"));
        (_readings, _lastCommands) = (_window.Names.Locals(lifting.Outputs, "reading"), _state.Each(lifting.Inputs, "sent"));

        double Noise(int output) => law.Forecast?.Noise[output] ?? 0;
        Routine? Model(int output) =>
            law.Forecast is { } forecast ? _formulas.Predict(_state.Named("Predict", output), forecast.Outputs[output], _state.Causes) : null;
        _watches = [.. _readings.Select((_, i) => new OutputWatch(_state, i, Model(i), Noise(i)))];
        _swings = [.. _readings.Select((_, i) => new SwingWatch(_state, i, Noise(i)))];
        _screens = [.. _watches.Select((watch, i) => new ReadingScreen(_state, i, watch))];
    }

    private bool HasSafeValues => _lifting.Inputs.Any(input => input.Safe is not null);

    private Value IsAnyTimedOut => Test.Any(_screens.Select(screen => screen.IsTimedOut));

    private Value HasPlantChanged =>
        Test.Any([.. _watches.Where(watch => watch.Disagrees is not Truth).Select(w => w.Disagrees), .. _swings.Select(s => s.Oscillates)]);

    private Value IsFrozen => Test.Any(_watches.Select(watch => watch.IsFrozen));

    public static LoopInterface InterfaceOf(LiftingDeclaration lifting) => new(lifting.Inputs, [], lifting.Outputs, lifting.WindowNames())
    {
        Names = new(lifting.System.Signals),
        StepSummary = lifting.IsState
            ? "One sample of the loop: records the state, then commands."
            : "One sample of the loop: commands from the past samples, then records that command with the present outputs.",
        RecordSummary =
            "Pushes one sample into the window. The model stands in for a lost reading, and the last input for one that is not finite.",
        ResetSummary = "Puts the window back at the operating point, and clears the status.",
    };

    public LoopProgram Lower(bool isGuaranteed)
    {
        LoopInterface signals = InterfaceOf(_lifting);
        Variable level = new("v");
        (Routine law, Routine levelOf) = (_formulas.Law(), _formulas.Level());
        (Routine decide, Routine push, Call measure) = (Decide(law), Push(), new(levelOf, _state.Kept, level));
        Routine isCertified = isGuaranteed
            ? IsCertified(measure, level)
            : new("IsCertified", "Always false: nothing is guaranteed about this controller.", [], [], new Truth(false));
        return new(
            signals,
            [.. State()],
            _tables.Tables,
            new("Step", signals.StepSummary, _readings, [.. Step(decide, push)], _commands) { IsHot = true },
            new("Record", signals.RecordSummary, [.. _applied, .. _readings], [.. Record(push)]) { IsHot = true },
            isCertified,
            new("Applied", LoopInterface.AppliedSummary, _applied, [.. _applied.Select((_, i) => StoreIfFinite(i, _state.LatestInput(i)))]),
            Status(isGuaranteed ? measure : null))
        {
            Window = new(
                new("Command", "What a step would command at the present window.", [], [new Call(decide, [], _commands)], _commands)
                {
                    IsHot = true,
                },
                new("Level", "V of the present window.", [], [measure], level),
                AtAnyWindow("LawAt", law, _commands),
                AtAnyWindow("LevelAt", levelOf, level)),
        };
    }

    private IEnumerable<StateGroup> State() =>
    [
        new("The window, as deviations from the operating point.", _state.Kept),
        new(
            "How many of the newest samples were finite and in range, up to one more than the window holds, and whether any has come.",
            _state.GoodSamples,
            _state.IsStarted),
        .. _lifting.IsState ? [new("The latest inputs, and whether a step gave them.", [.. _state.StateInputs, _state.AreInputsKnown])]
            : Array.Empty<StateGroup>(),
        new("The last commands as deviations, or zero in manual.", _lastCommands),
        .. HasSafeValues ? [new("Whether they were the safe ones.", _wasSafe)] : Array.Empty<StateGroup>(),
        .. _assumption is null ? [] : new[] { _assumption.State },
        .. _screens.Select(screen => screen.State),
        .. _watches.SelectMany(watch => watch.State),
        .. _swings.Select(swing => swing.State),
    ];

    private IEnumerable<Statement> Step(Routine decide, Routine push)
    {
        Statement[] command =
        [
            new Call(decide, [], _commands),
            .. _commands.Select((u, i) => new Assign(_lastCommands[i], u - _lifting.Inputs[i].Nominal)),
            .. HasSafeValues ? [new Assign(_wasSafe, IsAnyTimedOut)] : Array.Empty<Statement>(),
        ];
        Statement[] loop = _lifting.IsState
            ?
            [
                new Call(push, [.. _state.StateInputs, .. _readings]),
                .. command,
                .. _state.StateInputs.Zip(_lastCommands, (latest, sent) => new Assign(latest, sent)),
                new Assign(_state.AreInputsKnown, 1),
            ]
            : [.. command, new Call(push, [.. _commands.Select((u, i) => u - _lifting.Inputs[i].Nominal), .. _readings])];
        return [.. loop, .. _swings.Select(swing => swing.Follow())];
    }

    private IEnumerable<Statement> Record(Routine push)
    {
        Variable isKnown = new("isKnown", Sort.Truth);
        List<Statement> body = _lifting.IsState ? [] : [new Declare(isKnown), new Assign(isKnown, new Truth(true))];
        foreach ((Variable cause, int i) in _state.Causes.Select((cause, i) => (cause, i)))
        {
            If store = StoreIfFinite(i, cause) with { Otherwise = _lifting.IsState ? null : [new Assign(isKnown, new Truth(false))] };
            body.AddRange([new Declare(cause), new Assign(cause, _state.LatestInput(i)), store, new Assign(_lastCommands[i], 0.0)]);
        }

        if (HasSafeValues)
        {
            IEnumerable<Value> areSafe = _lifting.Inputs.Zip(_state.Causes, (input, cause) => (input, cause))
                .Where(u => u.input.Safe is not null).Select(u => (u.cause - (u.input.Safe!.Value - u.input.Nominal)).Abs()
                    .IsAtMost(RegulatorThresholds.RoundingShare * (u.input.Max - u.input.Min)));
            body.Add(new If(IsAnyTimedOut, [new Assign(_wasSafe, Test.All(areSafe))], [new Assign(_wasSafe, new Truth(false))]));
        }

        body.AddRange([new Section(), new Call(push, [.. _state.Causes, .. _readings]), .. _swings.Select(swing => swing.Forget)]);
        body.AddRange(_lifting.IsState
            ? [.. _state.StateInputs.Zip(_state.Causes, (latest, cause) => new Assign(latest, cause)), new Assign(_state.AreInputsKnown, 0)]
            : [new If(isKnown.Not(), [new Assign(_state.GoodSamples, 0)])]);
        return body;
    }

    private If StoreIfFinite(int input, Value target)
    {
        Variable offset = _window.Names.Locals(_lifting.Inputs, "offset")[input];
        return new(
            _applied[input].IsFinite(),
            [new Let(offset, _applied[input] - _lifting.Inputs[input].Nominal), new Assign(target, new Clamp(offset, -_state.Guard, _state.Guard))]);
    }

    private Routine Push()
    {
        (Variable[] taken, Variable good) = (_window.Names.Locals(_lifting.Outputs, "taken"), _state.GoodSamples);
        return new(
            "Push",
            "Makes the window one sample older. It takes the inputs as deviations, and the readings as they came.",
            [.. _state.Causes, .. _readings],
            [
                new If(good.IsAtMost(_lifting.Layout.OutputDelay), [new Assign(good, good + 1)]),
                .. _screens.SelectMany((screen, i) => screen.Take(_readings[i], taken[i])),
                new Section(),
                .. _assumption?.KeepOldest() ?? [],
                .. _window.Shift(_state.Array, _state.Entry),
                .. _lifting.IsState ? [] : _state.Causes.Select((cause, i) => new Assign(_state.LatestInput(i), cause)),
                .. taken.Select((deviation, i) => new Assign(_state.NewestOutput(i), deviation)),
                new Assign(_state.IsStarted, new Truth(true)),
            ])
        { IsHot = true };
    }

    private Routine Decide(Routine law)
    {
        (Variable[] lawful, Variable[] held) = (_window.Names.Locals(_lifting.Inputs, "law"), _window.Names.Locals(_lifting.Inputs, "held"));
        Value areAllTimedOut = Test.All(_screens.Select(screen => screen.IsTimedOut));
        If FallBack(SignalDeclaration input, int i) => input.Safe is { } safe
            ? new(IsAnyTimedOut, [new Assign(_commands[i], safe)])
            : new(
                areAllTimedOut,
                [new Let(held[i], _state.LatestInput(i) + input.Nominal), new Assign(_commands[i], new Clamp(held[i], input.Min, input.Max))]);
        return new(
            "Decide",
            "The clamped law. Once a reading has timed out an input goes to its safe value. One that has none holds once all have.",
            [],
            [
                new Call(Clamped(law), _state.Kept, lawful),
                .. _lifting.Inputs.SelectMany(IEnumerable<Statement> (input, i) =>
                    [new Declare(_commands[i]), new Assign(_commands[i], lawful[i]), FallBack(input, i)]),
            ],
            _commands)
        { IsHot = true };
    }

    private static Value IsInRange(SignalDeclaration signal, Value deviation) =>
        deviation.IsWithin(signal.Min - signal.Nominal, signal.Max - signal.Nominal);

    private Routine Status(Call? measure)
    {
        Value isAtLimit = Test.Any(_lifting.Inputs.Zip(
            _lastCommands, (input, u) => Test.Any(u.IsAtMost(input.Min - input.Nominal), new Real(input.Max - input.Nominal).IsAtMost(u))));
        Value IsOutside(SignalDeclaration output, int i) => Test.All(_screens[i].IsLost.Not(), IsInRange(output, _state.NewestOutput(i)).Not());
        Value isLost = Test.Any(_screens.Select(screen => screen.IsLost));

        // A window that is still filling is part made up, and its level means nothing.
        Value isFull = new Whole(_lifting.Layout.OutputDelay).IsAtMost(_state.GoodSamples);
        return StatusFlag.Routine(
            measure is null ? [] : [measure],
            [
                (StatusFlag.LostReading, isLost),
                (StatusFlag.AtLimit, HasSafeValues ? Test.All(_wasSafe.Not(), isAtLimit) : isAtLimit),
                (StatusFlag.OutOfRange, Test.Any(_lifting.Outputs.Select(IsOutside))),
                .. measure is null ? [] : new[] { (StatusFlag.OutOfRange, Test.All(isFull, measure.Results[0].IsAtMost(1.0).Not())) },
                (StatusFlag.PlantChanged, HasPlantChanged),
                (StatusFlag.FrozenReading, IsFrozen),
                .. HasSafeValues ? [(StatusFlag.Safe, _wasSafe)] : Array.Empty<(StatusFlag, Value)>(),
            ]);
    }

    private Routine IsCertified(Call measure, Variable level)
    {
        (Variable inRange, Variable excess) = (new("inputsInRange", Sort.Whole), new("excess"));
        Statement Count(SignalDeclaration input, int entry) =>
            new If(IsInRange(input, _state.Entry(entry)), [new Assign(inRange, inRange + 1)]);
        List<Statement> body = [measure];
        List<Value> tests = [new Whole(_lifting.Delay).IsAtMost(_state.GoodSamples), level.IsAtMost(1.0)];
        if (_testsPastInputs)
        {
            body.AddRange([new Section(), new Declare(inRange), .. _window.Signals.Take(_lifting.Layout.FirstOutput).Select(Count)]);
            tests.Add(new Whole(_lifting.Layout.FirstOutput).IsAtMost(inRange));
        }

        if (_assumption is not null)
        {
            body.AddRange([new Section(), .. _assumption.Measure(excess)]);
            tests.Add(excess.IsAtMost(0.0));
        }

        tests.AddRange([HasPlantChanged.Not(), IsFrozen.Not(), .. HasSafeValues ? [_wasSafe.Not()] : Array.Empty<Value>()]);
        string assumption = _assumption is null ? "" : ", its newest reading keeps the assumption,";
        return new(
            "IsCertified",
            $"Whether the window is full of good samples and in the certified region{assumption} and no alarm is raised.",
            [],
            body,
            Test.All(tests));
    }

    private Routine Clamped(Routine law)
    {
        Variable[] wanted = _window.Names.Locals(_lifting.Inputs, "wanted");
        return new(
            "ClampedLaw",
            "The law within the limits of the inputs. Where it is not a number, the operating point.",
            law.Parameters,
            [new Call(law, law.Parameters, wanted)],
            [.. _lifting.Inputs.Zip(
                wanted, (input, u) => new Select(new Test(Condition.Number, u), new Clamp(u, input.Min, input.Max), input.Nominal))])
        { IsHot = true };
    }

    private Routine AtAnyWindow(string name, Routine formula, params Variable[] results)
    {
        Variable deviations = _state.Array with { Place = Place.Local };
        Statement[] body = _window.IsShort
            ? [new Call(formula, [.. _window.Locals.Select((_, i) => _window.Deviation(i))], results)]
            :
            [
                new Declare(deviations),
                For.Over("i", 0, _window.Size, i => [new Assign(deviations[i], _window.Given[i] - _formulas.Nominal[i])]),
                new Call(formula, [deviations], results),
            ];
        return new(name, $"{formula.Name}, at a window in the user's units.", [_window.Given], body, results);
    }
}
