using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Processes;

namespace KoopmanDsl.Model.Designs.Tracking;

/// <summary>
/// Lowers a tracking law: u = clamp(u₋₁ + K(s)x + F(s)(r − ρ)), with its window, its handover from manual, and its watch.
/// </summary>
internal sealed class TrackingLoop
{
    private static readonly Variable WasRunning = new("wasRunning", Sort.Truth);

    private readonly TrackingLaw _law;
    private readonly ProcessWindow _window;
    private readonly LoopInterface _signals;
    private readonly TrackingState _state;
    private readonly TableList _tables = new();
    private readonly WindowLowering _lowering;
    private readonly Routine[] _toWindow;
    private readonly Variable[] _readings, _samples;

    public TrackingLoop(LiftingDeclaration lifting, TrackingLaw law)
    {
        (_law, _window, _state) = (law, law.Window, new(lifting, law));
        _signals = InterfaceOf(lifting, law.Tracked.Select(tracked => tracked.Output));
        _lowering = new(_window, _state.Signals, _signals.Names, _tables);
        _toWindow = [.. _state.Signals.Select((_, signal) => _lowering.ToWindow(signal, TrackingLaw.SampleLimit))];
        (_readings, _samples) = (_signals.Names.Locals(_signals.Readings, "reading"), _signals.Names.Locals(_state.Signals, "sample"));
    }

    /// <summary>The signal of each reading: the outputs, then the disturbances.</summary>
    private int[] Read =>
        [.. Enumerable.Range(_window.Drivers, _window.Outputs), .. Enumerable.Range(_window.Inputs, _window.Disturbances)];

    public static LoopInterface InterfaceOf(LiftingDeclaration lifting, IEnumerable<int> controlled) =>
        new(lifting.Inputs, [.. controlled.Select(output => lifting.Outputs[output])], [.. lifting.Outputs, .. lifting.Disturbances], null)
        {
            Names = new(lifting.System.Signals),
            StepSummary = "One sample of the loop: takes the set points and the present readings, and gives the inputs to apply now. "
                + "If one of them is not finite, the inputs stay where they are.",
            RecordSummary = "Follows the plant for one sample in manual, so that the next step is bumpless. "
                + "A sample with a value that is not finite is left out.",
            ResetSummary = "Forgets the plant. Unless a sample is recorded first, "
                + "the next step takes it to be at rest under the nominal inputs.",
        };

    public LoopProgram Lower(bool isGuaranteed)
    {
        (Routine observe, Routine apply) = (Observe(), Apply());
        Variable[] setPoints = _signals.Names.Locals(_signals.SetPoints, "setpoint");
        Variable[] applied = _signals.Names.Locals(_signals.Inputs, "applied");
        Statement[] See() =>
        [
            .. Read.Select((signal, i) => ToWindow(signal, _readings[i], _samples[signal])),
            new Call(observe, [.. Read.Select(s => _samples[s])]),
        ];
        Routine step = new(
            "Step",
            _signals.StepSummary,
            [.. setPoints, .. _readings],
            [
                new Let(WasRunning, Test.All(_state.IsStarted, _state.IsAutomatic, _state.IsManual.Not())),
                new If(
                    _state.IsStarted.Not(), [.. _state.Held.Zip(_law.Actuators, (held, actuator) => new Assign(held, actuator.Nominal))]),
                new Assign(_state.IsLost, AreFinite([.. setPoints, .. _readings]).Not()),
                new If(
                    _state.IsLost.Not(),
                    [.. See(), .. Command(setPoints), new Section(), new Call(apply, [])],
                    [
                        new Assign(_state.IsCovered, new Truth(false)),
                        .. _state.Held.Select((held, i) => new Assign(held, Limited(held, i))),
                    ]),
            ],
            _state.Held);
        Routine record = new(
            "Record",
            _signals.RecordSummary,
            [.. applied, .. _readings],
            [
                new Assign(_state.IsCovered, new Truth(false)),
                new Assign(_state.IsAtLimit, new Truth(false)),
                new Assign(_state.IsLost, AreFinite([.. applied, .. _readings]).Not()),
                new If(
                    _state.IsLost.Not(),
                    [
                        .. _state.Held.Zip(applied, (held, u) => new Assign(held, u)),
                        .. See(),
                        new Call(apply, []),
                        new Assign(_state.IsAutomatic, new Truth(false)),
                        new Assign(_state.IsManual, new Truth(true)),
                    ]),
            ]);
        Routine isCertified = new(
            "IsCertified",
            "Whether the last step met the proof's conditions: set points at rest in their range, the schedule in its range and rate, "
            + "and no input at a limit.",
            [],
            [],
            isGuaranteed ? _state.IsCovered : new Truth(false));
        Routine amend = new("Applied", LoopInterface.AppliedSummary, applied, [.. applied.Select(Amend)]);
        Routine status = StatusFlag.Routine([], (StatusFlag.LostReading, _state.IsLost), (StatusFlag.AtLimit, _state.IsAtLimit));
        return new(_signals, _state.Groups, _tables.Tables, step, record, isCertified, amend, status);
    }

    // The window is linear in its newest sample, so the difference from the command is added to what that command left there.
    private If Amend(Variable applied, int input)
    {
        Variable commanded = new($"commanded{input}"), real = new($"real{input}");
        int[] registers = _window.RegistersOf(input);
        IEnumerable<(int Register, double Share)> reached = registers.Length > _window.Delay
            ? [(registers[registers.Length - 1], 1)]
            : registers.Select((register, stage) => (register, (1 - _window.Pole) * Math.Pow(-_window.Pole, stage)));
        IEnumerable<Statement> corrections =
            from entry in reached
            where entry.Share != 0
            from kept in new[] { _state.Register(entry.Register), _state.Change(entry.Register) }
            select new Assign(kept, kept + ((real - commanded) * entry.Share));
        return new(
            Test.All(_state.IsAutomatic, applied.IsFinite()),
            [
                new If(
                    _state.IsLost.Not(), [ToWindow(input, _state.Held[input], commanded), ToWindow(input, applied, real), .. corrections]),
                new Assign(_state.Held[input], applied),
            ]);
    }

    private static Value AreFinite(Variable[] values) => Test.All(values.Select(value => value.IsFinite()));

    private static Value IsWithin(Value x, double low, double high) => Test.All(new Real(low).IsAtMost(x), x.IsAtMost(high));

    private Call ToWindow(int signal, Value value, Variable result) => new(_toWindow[signal], [value], result);

    private Clamp Limited(Value u, int input) => new(u, _law.Actuators[input].Min, _law.Actuators[input].Max);

    private IEnumerable<Statement> Push(int signal) =>
        _lowering.Push(signal, _samples[signal], _state.Register, _state.Change).Prepend(new Section());

    private Routine Observe()
    {
        Variable[] given = [.. Read.Select(signal => _samples[signal])];
        Routine start = new(
            "Start",
            "With no history, the plant is taken to have rested at these readings under the held inputs.",
            given,
            [
                .. _state.Held.Select((held, input) => ToWindow(input, held, _samples[input])),
                .. _samples.SelectMany(
                    (sample, signal) => _lowering.ForEach(signal, _state.Register, register => [new Assign(register, sample)])),
                new Assign(_state.IsStarted, new Truth(true)),
            ]);
        return new(
            "Observe",
            "Takes the readings into the window.",
            given,
            [new If(_state.IsStarted.Not(), [new Call(start, given)]), .. Read.SelectMany(Push)])
        { IsHot = true };
    }

    private Routine Apply() => new(
        "Apply",
        "Takes the applied inputs into the window. It is what was applied that counts, so nothing winds up.",
        [],
        [
            .. _state.Held.Select((held, input) => ToWindow(input, held, _samples[input])),
            .. _state.Held.SelectMany((_, input) => Push(input)),
        ])
    { IsHot = true };

    private List<Statement> Command(Variable[] setPoints)
    {
        Variable[] Locals(IEnumerable<SignalDeclaration> signals, string role) => _signals.Names.Locals(signals, role);
        Variable[] targets = Locals(_signals.SetPoints, "target"), errors = Locals(_signals.SetPoints, "error"),
            ahead = Locals(_signals.SetPoints, "ahead");
        Variable[] demands = Locals(_signals.Inputs, "demand"), commands = Locals(_signals.Inputs, "command"),
            fed = Locals(_signals.Inputs, "fed");
        Variable isFree = new("isFree", Sort.Truth);
        List<Statement> body =
            [.. _law.Tracked.Select((tracked, j) => ToWindow(_window.Drivers + tracked.Output, setPoints[j], targets[j]))];
        IEnumerable<Statement> Follow() => _state.Followed.Zip(targets, (followed, target) => new Assign(followed, target));
        body.Add(new If(_state.IsAutomatic.Not(), [.. Follow()]));
        body.AddRange(
            _law.Tracked.Select((tracked, j) => new Let(errors[j], _samples[_window.Drivers + tracked.Output] - _state.Followed[j])));
        body.AddRange(targets.Select((target, j) => new Let(ahead[j], target - _state.Followed[j])));

        TrackingGains gains = new(_law, _state, _signals, _tables);
        (Variable[] feedback, Variable[] feedforward) = gains.Evaluate(errors, ahead, body);
        body.Add(new Section("The inputs that the law asks for. The first step after manual may move them only a little."));
        Variable[] before = Locals(_signals.Inputs, "before"), aims = Locals(_signals.Inputs, "aim"),
            after = Locals(_signals.Inputs, "after");
        body.AddRange(demands.SelectMany(IEnumerable<Statement> (demand, i) => _window.Signals[i].Curve is null
            ? [new Let(demand, _state.Held[i] + ((feedback[i] + feedforward[i]) * _window.Signals[i].Scale))]
            : [
                ToWindow(i, _state.Held[i], before[i]),
                new Let(aims[i], before[i] + (feedback[i] + feedforward[i])),
                new Call(_lowering.ToUser(i), [aims[i]], demand),
            ]));
        Variable[] moves = Locals(_signals.Inputs, "move"), wanted = Locals(_signals.Inputs, "wanted");
        double Handover(int i) => TrackingLaw.Handover * (_law.Actuators[i].Max - _law.Actuators[i].Min);
        for (int i = 0; i < demands.Length; i++)
        {
            body.AddRange([
                new Let(moves[i], demands[i] - _state.Held[i]),
                new Let(
                    wanted[i], new Select(_state.IsManual, _state.Held[i] + new Clamp(moves[i], -Handover(i), Handover(i)), demands[i])),
                new Let(commands[i], Limited(wanted[i], i))]);
        }

        body.Add(new Let(isFree, Test.All(demands.SelectMany((demand, i) => new[]
        {
            IsWithin(demand, _law.Actuators[i].Min, _law.Actuators[i].Max),
            new Select(_state.IsManual, IsWithin(moves[i], -Handover(i), Handover(i)), new Truth(true)),
        }))));
        List<Statement> held = [.. fed.SelectMany(IEnumerable<Statement> (part, i) => _window.Signals[i].Curve is null
            ? [new Let(part, ((commands[i] - _state.Held[i]) * (1 / _window.Signals[i].Scale)) - feedback[i])]
            : [ToWindow(i, commands[i], after[i]), new Let(part, after[i] - before[i] - feedback[i])])];
        gains.Condition(fed, held);
        body.AddRange([
            new Section("An input at its limit holds its set point back, so that it leaves the limit as soon as the set point returns."),
            new If(Test.All(_state.IsAutomatic, isFree.Not()), held, [.. Follow()]),
            new Assign(_state.IsCovered, Test.All([
                WasRunning,
                isFree,
                .. ahead.Select(step => IsWithin(step, 0, 0)),
                .. _law.Tracked.Select((tracked, j) => IsWithin(setPoints[j], tracked.Min, tracked.Max)),
                .. _law.Schedule.SelectMany(
                    s => new[] { IsWithin(_state.Register(s.Entry), s.Low, s.High), IsWithin(_state.Change(s.Entry), -s.Rate, s.Rate) })])),
            new Assign(_state.IsAtLimit, isFree.Not()),
            .. _state.Held.Zip(commands, (kept, command) => new Assign(kept, command)),
            new Assign(_state.IsAutomatic, new Truth(true)),
            new Assign(_state.IsManual, new Truth(false))]);
        return body;
    }
}
