using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Loops;
using static KoopmanDsl.Model.Designs.Regulators.RegulatorThresholds;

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
    private readonly CycleWatch[] _cycles;
    private readonly ReadingScreen[] _screens;
    private readonly bool _testsPastInputs;
    private readonly Variable[] _commands, _readings, _applied, _causes, _lastCommands;

    // Null where no input has a safe value.
    private readonly Variable? _wasSafe;

    public RegulatorLoop(LiftingDeclaration lifting, ControlLaw law)
    {
        (_lifting, _state) = (lifting, new(lifting, law));
        _window = _state.Window;
        _formulas = new(lifting, _window, law, _tables);
        _assumption = law.Assumption is { } assumption ? new(_state, assumption, _formulas.Lift()) : null;
        _testsPastInputs = law.TestsPastInputs && _state.HasPastInputs;
        (_commands, _applied) = (_window.Names.Locals(lifting.Inputs, "command"), _window.Names.Locals(lifting.Inputs, "applied"));
        (_readings, _lastCommands) = (_window.Names.Locals(lifting.Outputs, "reading"), _state.Each(lifting.Inputs, "sent"));
        _causes = _window.Names.Locals(lifting.Inputs, "cause");
        _wasSafe = lifting.Inputs.Any(input => input.Safe is not null) ? new("wasSafe", Sort.Truth, Place: Place.State) : null;

        double Noise(int output) => law.Forecast?.Noise[output] ?? 0;
        Routine? Model(int output) => law.Forecast?.NearRest[output] is { } parts
            ? _state.Expectation(output, _formulas.Predict(_state.Named("Predict", output), parts, _causes))
            : null;
        _watches = [.. _readings.Select((_, i) => new OutputWatch(_state, i, Model(i), Noise(i)))];
        _cycles = [.. _readings.Select((_, i) => new CycleWatch(_state, i, Noise(i)))];
        _screens = [.. _watches.Select((watch, i) => new ReadingScreen(_state, i, watch))];
    }

    private Value[] IsSafe => _wasSafe is null ? [] : [_wasSafe];

    private Value IsAnyTimedOut => Test.Any(_screens.Select(screen => screen.IsTimedOut));

    private Value HasPlantChanged =>
        Test.Any([.. _watches.Where(watch => watch.Disagrees is not Truth).Select(w => w.Disagrees), .. _cycles.Select(c => c.Oscillates)]);

    private Value IsFrozen => Test.Any(_watches.Select(watch => watch.IsFrozen));

    public static LoopInterface InterfaceOf(LiftingDeclaration lifting) => new(lifting.Inputs, [], lifting.Outputs, lifting.WindowNames())
    {
        Names = new(lifting.System.Signals),
        StepSummary = lifting.IsState ? "One sample of the loop: records the state, then commands."
            : lifting.UsesPresentReading ? "One sample of the loop: records the present outputs, then commands."
            : "One sample of the loop: commands from the past samples, then records that command with the present outputs.",
        RecordSummary = (lifting.UsesPresentReading
                ? "Takes the present outputs, and the inputs that act from now on. "
                : "Pushes one sample into the window. ")
            + "The model stands in for a lost reading, and the last input for one that is not finite.",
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
            new("Applied", LoopInterface.AppliedSummary, _applied, [.. _lifting.Inputs.Select(Amend)]),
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

    private static IEnumerable<Statement> Set(Variable? flag, Value value) => flag is null ? [] : [new Assign(flag, value)];

    private IEnumerable<StateGroup> State()
    {
        static StateGroup Group(string summary, params Variable?[] variables) => new(summary, [.. variables.OfType<Variable>()]);
        StateGroup[] groups =
        [
            Group("The window, as deviations from the operating point.", _state.Kept),
            Group("The latest inputs.", _state.HeldInputs),
            Group("Whether a step gave them.", _state.AreInputsKnown),
            Group("The sample that has just left the window.", [.. _state.OlderInputs, .. _state.OlderOutputs]),
            .. _assumption?.State ?? [],
            Group("How many of the newest samples were good and in range, up to one more than the window holds.", _state.GoodSamples),
            Group("Whether a sample has come since the reset.", _state.IsStarted),
            Group("The last commands as deviations, or zero in manual.", _lastCommands),
            Group("Whether they were the safe ones.", _wasSafe),
            .. _screens.SelectMany(screen => screen.State),
            .. _watches.SelectMany(watch => watch.State),
            .. _cycles.Select(cycle => cycle.State),
        ];
        return groups.Where(group => group.Variables.Count > 0);
    }

    private IEnumerable<Statement> Step(Routine decide, Routine push)
    {
        Statement[] command =
        [
            new Call(decide, [], _commands),
            .. _commands.Select((u, i) => new Assign(_lastCommands[i], u - _lifting.Inputs[i].Nominal)),
            .. Set(_wasSafe, IsAnyTimedOut),
        ];
        Statement[] loop = _lifting.Layout.EndsAtPresent
            ?
            [
                new Call(push, [.. _state.HeldInputs, .. _readings]),
                .. command,
                .. _state.HeldInputs.Zip(_lastCommands, (latest, sent) => new Assign(latest, sent)),
                .. Set(_state.AreInputsKnown, 1),
            ]
            : [.. command, new Call(push, [.. _commands.Select((u, i) => u - _lifting.Inputs[i].Nominal), .. _readings])];
        return [.. loop, .. _cycles.Select(cycle => cycle.Follow())];
    }

    private IEnumerable<Statement> Record(Routine push)
    {
        Variable[] areReal = [.. _window.Names.Locals(_lifting.Inputs, "known").Select(local => local with { Sort = Sort.Truth })];
        IEnumerable<Statement> noteSafety = Set(_wasSafe, Test.All([IsAnyTimedOut, .. _lifting.Inputs.SelectMany(IsAtSafeValue)]));

        // As in a step, the present readings follow from the inputs that were held, and the new inputs wait for the next sample.
        Statement[] take = _lifting.UsesPresentReading
            ?
            [
                new Section(),
                new Call(push, [.. _state.HeldInputs, .. _readings]),
                .. _state.HeldInputs.Zip(_causes, (latest, cause) => new Assign(latest, cause)),
                .. noteSafety,
            ]
            : [.. noteSafety, new Section(), new Call(push, [.. _causes, .. _readings])];
        return
        [
            .. _lifting.Inputs.SelectMany(IEnumerable<Statement> (input, i) =>
            [
                new Let(areReal[i], IsReal(i)),
                new Let(_causes[i], new Select(areReal[i], _applied[i] - input.Nominal, _state.LatestInput(i))),
                new Assign(_lastCommands[i], 0.0),
            ]),
            .. take,
            .. _cycles.Select(cycle => cycle.Forget),
            .. Set(_state.AreInputsKnown, 0),
            .. _lifting.IsState ? [] : new[] { new If(Test.All(areReal).Not(), [new Assign(_state.GoodSamples, 0)]) },
        ];
    }

    private IEnumerable<Value> IsAtSafeValue(SignalDeclaration input, int i)
    {
        double slack = RoundingShare * (input.Max - input.Min);
        return input.Safe - input.Nominal is { } safe ? [_causes[i].IsWithin(safe - slack, safe + slack)] : [];
    }

    private Value IsReal(int i)
    {
        SignalDeclaration input = _lifting.Inputs[i];
        double reach = ActuatorSpans * (input.Max - input.Min);
        return Test.All(_applied[i].IsFinite(), _applied[i].IsWithin(input.Min - reach, input.Max + reach));
    }

    private If Amend(SignalDeclaration input, int i) => new(IsReal(i), [new Assign(_state.LatestInput(i), _applied[i] - input.Nominal)]);

    private Routine Push()
    {
        // The inputs are stored before any routine is called, or they would wait on the stack between one step and the next.
        Variable good = _state.GoodSamples;
        return new(
            "Push",
            "Makes the window one sample older. It takes the inputs as deviations, and the readings as they came.",
            [.. _causes, .. _readings],
            [
                new If(good.IsAtMost(_lifting.Layout.OutputDelay), [new Assign(good, good + 1)]),
                .. _assumption?.KeepOldest() ?? [],
                .. _state.Shift(),
                .. _causes.Select((cause, i) => new Assign(_state.Cause(i), cause)),
                .. _screens.SelectMany((screen, i) => screen.Take(_readings[i])),
                .. Set(_state.IsStarted, new Truth(true)),
            ])
        { IsHot = true };
    }

    private Routine Decide(Routine law)
    {
        Variable[] lawful = _window.Names.Locals(_lifting.Inputs, "law"), held = _window.Names.Locals(_lifting.Inputs, "held");
        Value areAllTimedOut = Test.All(_screens.Select(screen => screen.IsTimedOut));
        If FallBack(SignalDeclaration input, int i) => input.Safe is { } safe
            ? new(IsAnyTimedOut, [new Assign(_commands[i], safe)])
            : new(
                areAllTimedOut,
                [
                    new Let(held[i], _state.LatestInput(i) + input.Nominal),
                    new Assign(_commands[i], new Clamp(held[i], input.Min, input.Max)),
                ]);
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
        Value IsOutside(SignalDeclaration output, int i) =>
            Test.All(_screens[i].IsLost.Not(), IsInRange(output, _state.NewestOutput(i)).Not());
        Value isLost = Test.Any(_screens.Select(screen => screen.IsLost));

        // A window that is still filling is part made up, and its level means nothing.
        Value isFull = _state.GoodSamples.HasReached(_lifting.Layout.OutputDelay);
        return StatusFlag.Routine(
            measure is null ? [] : [measure],
            [
                (StatusFlag.LostReading, isLost),
                (StatusFlag.AtLimit, Test.All([isAtLimit, .. IsSafe.Select(safe => safe.Not())])),
                (StatusFlag.OutOfRange, Test.Any(_lifting.Outputs.Select(IsOutside))),
                .. measure is null ? [] : new[] { (StatusFlag.OutOfRange, Test.All(isFull, measure.Results[0].IsAtMost(1.0).Not())) },
                (StatusFlag.PlantChanged, HasPlantChanged),
                (StatusFlag.FrozenReading, IsFrozen),
                .. IsSafe.Select(safe => (StatusFlag.Safe, safe)),
            ]);
    }

    private Routine IsCertified(Call measure, Variable level)
    {
        (Variable inRange, Variable excess) = (new("inputsInRange", Sort.Whole), new("excess"));
        Statement Count(SignalDeclaration input, int entry) =>
            new If(IsInRange(input, _state.Entry(entry)), [new Assign(inRange, inRange + 1)]);
        List<Statement> body = [measure];
        List<Value> tests = [_state.GoodSamples.HasReached(_lifting.Delay), level.IsAtMost(1.0)];
        if (_testsPastInputs)
        {
            body.AddRange([new Section(), new Declare(inRange), .. _window.Signals.Take(_lifting.Layout.FirstOutput).Select(Count)]);
            tests.Add(inRange.HasReached(_lifting.Layout.FirstOutput));
        }

        if (_assumption is not null)
        {
            body.AddRange([new Section(), .. _assumption.Measure(excess)]);
            tests.Add(excess.IsAtMost(0.0));
        }

        tests.AddRange([HasPlantChanged.Not(), IsFrozen.Not(), .. IsSafe.Select(safe => safe.Not())]);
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
