using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Loops;

namespace KoopmanDsl.Model.Designs.Regulators;

/// <summary>Lowers a regulator: its window, the clamp, the handling of NaN, and the test of its region.</summary>
internal sealed class RegulatorLoop
{
    private readonly LiftingDeclaration _lifting;
    private readonly WindowEntries _window;
    private readonly TableList _tables = new();
    private readonly LawRoutines _formulas;
    private readonly AssumptionWatch? _watch;
    private readonly bool _testsPastInputs;

    // The window is kept as deviations, so a state of zeros is the operating point.
    private readonly Variable _array;
    private readonly Variable[] _kept;
    private readonly Variable _goodSamples = new("goodSamples", Sort.Whole, Place: Place.State);
    private readonly Variable _isLost = new("isLost", Sort.Truth, Place: Place.State);
    private readonly Variable _isAtLimit = new("isAtLimit", Sort.Truth, Place: Place.State);

    public RegulatorLoop(LiftingDeclaration lifting, ControlLaw law)
    {
        (_lifting, _window) = (lifting, new(lifting));
        _formulas = new(lifting, _window, law, _tables);
        _array = new("window", Length: _window.Size, Place: Place.State);
        _kept = _window.IsShort ? [.. _window.Locals.Select(local => local with { Place = Place.State })] : [_array];
        _watch = law.Assumption is { } assumption ? new(lifting, _window, Entry, assumption, _formulas.Lift()) : null;
        _testsPastInputs = law.TestsPastInputs && !lifting.IsState;
    }

    public static LoopInterface InterfaceOf(LiftingDeclaration lifting) => new(lifting.Inputs, [], lifting.Outputs, lifting.WindowNames())
    {
        Names = new(lifting.System.Signals),
        StepSummary = lifting.IsState
            ? "One sample of the loop: records the state, then commands."
            : "One sample of the loop: commands from the past samples, then records that command with the present outputs.",
        RecordSummary = "Pushes one sample into the window. A value that is not finite is replaced by the last good one.",
        ResetSummary = "Puts the window back at the operating point.",
    };

    public LoopProgram Lower(bool isGuaranteed)
    {
        LoopInterface signals = InterfaceOf(_lifting);
        Variable[] commands = _window.Names.Locals(_lifting.Inputs, "command");
        Variable[] readings = _window.Names.Locals(_lifting.Outputs, "reading");
        Variable[] applied = _window.Names.Locals(_lifting.Inputs, "applied");
        Variable level = new("v");
        (Routine law, Routine levelOf) = (_formulas.Law(), _formulas.Level());
        Routine clamped = Clamped(law);
        Call push = new(PushOutputs(readings), readings), measure = new(levelOf, _kept, level);
        int newestInput = _lifting.Layout.FirstOutput - commands.Length;

        // A command is finite, so it needs no check. Moving the window before the law leaves all the registers to the law.
        Statement[] store = _lifting.IsState ? [] : [.. commands.Select((command, i) => Store(newestInput + i, command))];
        Statement[] step = _lifting.IsState ? [push, new Call(clamped, _kept, commands), .. _watch?.KeepCommands(commands) ?? []]
            : _window.IsShort
                ?
                [
                    .. _window.Locals.Zip(_kept, (copy, kept) => new Let(copy, kept)),
                    push,
                    new Call(clamped, _window.Locals, commands),
                    .. store,
                ]
                : [new Call(clamped, _kept, commands), push, .. store];
        Statement[] record = _lifting.IsState
            ? [push, .. _watch?.KeepCommands([]) ?? []]
            : [push, .. applied.Select((input, i) => StoreIfFinite(newestInput + i, input))];
        Value isAtLimit =
            Test.Any(_lifting.Inputs.Zip(commands, (input, u) => Test.Any(u.IsAtMost(input.Min), new Real(input.Max).IsAtMost(u))));
        (step, record) = ([.. step, new Assign(_isAtLimit, isAtLimit)], [.. record, new Assign(_isAtLimit, _isAtLimit.Zero)]);
        IEnumerable<Statement> Amend(Variable input, int i) =>
            _lifting.IsState ? _watch?.KeepCommands(applied).Skip(i).Take(1) ?? [] : [Store(newestInput + i, input)];
        Statement[] amend = _lifting.IsState && _watch is null
            ? []
            : [.. applied.Select((input, i) => new If(input.IsFinite(), [.. Amend(input, i)]))];
        string counted = _watch is null ? "the length of the window" : "one more than the window holds";
        Routine isCertified = isGuaranteed
            ? IsCertified(measure, level)
            : new("IsCertified", "Always false: nothing is guaranteed about this controller.", [], [], new Truth(false));
        return new(
            signals,
            [
                new("The window, as deviations from the operating point.", _kept),
                new($"How many of the newest samples were recorded and finite, up to {counted}.", _goodSamples),
                new("Whether the last sample lost a reading, and whether a command was at a limit.", _isLost, _isAtLimit),
                .. _watch is null ? [] : new[] { _watch.State },
            ],
            _tables.Tables,
            new("Step", signals.StepSummary, readings, step, commands) { IsHot = true },
            new("Record", signals.RecordSummary, [.. applied, .. readings], record) { IsHot = true },
            isCertified,
            new("Applied", LoopInterface.AppliedSummary, applied, amend),
            StatusFlag.Routine([], (StatusFlag.LostReading, _isLost), (StatusFlag.AtLimit, _isAtLimit)))
        {
            Window = new(
                new("Command", "The clamped law at the present window.", [], [new Call(clamped, _kept, commands)], commands)
                {
                    IsHot = true,
                },
                new("Level", "V of the present window.", [], [measure], level),
                AtAnyWindow("LawAt", law, commands),
                AtAnyWindow("LevelAt", levelOf, level)),
        };
    }

    private Value Entry(int index) => _window.IsShort ? _kept[index] : _array[index];

    private Assign Store(int entry, Value value) => new(Entry(entry), value - _window.Signals[entry].Nominal);

    private If StoreIfFinite(int entry, Value value) => new(value.IsFinite(), [Store(entry, value)], [new Assign(_goodSamples, 0)]);

    private Routine IsCertified(Call measure, Variable level)
    {
        (Variable inRange, Variable excess) = (new("inputsInRange", Sort.Whole), new("excess"));
        Statement Count(SignalDeclaration input, int entry) => new If(
            Test.All(new Real(input.Min - input.Nominal).IsAtMost(Entry(entry)), Entry(entry).IsAtMost(input.Max - input.Nominal)),
            [new Assign(inRange, inRange + 1)]);
        List<Statement> body = [measure];
        List<Value> tests = [new Whole(_lifting.Delay).IsAtMost(_goodSamples), level.IsAtMost(1.0)];
        if (_testsPastInputs)
        {
            body.AddRange([new Section(), new Declare(inRange), .. _window.Signals.Take(_lifting.Layout.FirstOutput).Select(Count)]);
            tests.Add(new Whole(_lifting.Layout.FirstOutput).IsAtMost(inRange));
        }

        if (_watch is not null)
        {
            body.AddRange([new Section(), .. _watch.Measure(excess, _goodSamples)]);
            tests.Add(excess.IsAtMost(0.0));
        }

        return new(
            "IsCertified",
            _watch is null
                ? "Whether the window is filled with recorded, finite samples, and lies in the certified region."
                : "Whether the window is full of good samples and in the certified region, and its newest reading keeps the assumption.",
            [],
            body,
            Test.All(tests));
    }

    private Routine PushOutputs(Variable[] readings) => new(
        "PushOutputs",
        "Makes the window one sample older. Its newest entries stay, to stand in for a value that is not finite.",
        readings,
        [
            new If(_goodSamples.IsBelow(_lifting.Delay + (_watch is null ? 0 : 1)), [new Assign(_goodSamples, _goodSamples + 1)]),
            new Assign(_isLost, Test.All(readings.Select(reading => reading.IsFinite())).Not()),
            .. _watch?.KeepOldest() ?? [],
            .. _window.Shift(_array, Entry),
            .. readings.Select((reading, i) => StoreIfFinite(_lifting.Layout.NewestOutput + i, reading)),
        ])
    { IsHot = true };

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
        Variable deviations = _array with { Place = Place.Local };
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
