using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Model.Designs.Tracking;

/// <summary>What every part of one tracking program shares.</summary>
internal sealed class TrackingParts
{
    private readonly WindowLowering _lowering;
    private readonly Routine[] _toWindow, _toUser;

    public TrackingParts(LiftingDeclaration lifting, TrackingLaw law)
    {
        (Law, Window, State, Plant) = (law, law.Window, new(lifting, law), law.Expected ?? ExpectedPlant.Unknown(law.Window));
        Signals = TrackingLoop.InterfaceOf(lifting, law.Tracked.Select(tracked => tracked.Output), law.Preview);
        _lowering = new(Window, State.Signals, Signals.Names, Tables);
        _toWindow = [.. State.Signals.Select((_, signal) => _lowering.ToWindow(signal, TrackingLaw.SampleLimit))];
        _toUser = new Routine[State.Signals.Count];
        Schedule = [.. law.Schedule.Select((_, i) => new Operand($"s{i + 1}", $"s{i + 1}"))];
    }

    public TrackingLaw Law { get; }

    public ProcessWindow Window { get; }

    public TrackingState State { get; }

    public ExpectedPlant Plant { get; }

    public LoopInterface Signals { get; }

    public TableList Tables { get; } = new();

    /// <summary>s, as the variables of the law's polynomials.</summary>
    public Operand[] Schedule { get; }

    /// <summary>The samples for which a reading may be lost before the controller gives up on it.</summary>
    public int Timeout => Law.TimeoutSamples ?? Math.Max(Plant.Settling, WatchThresholds.ShortestTimeout);

    /// <summary>The signal of each reading: the outputs, then the disturbances.</summary>
    public int[] Read => [.. Outputs, .. Enumerable.Range(Window.Inputs, Window.Disturbances)];

    public IEnumerable<int> Outputs => Enumerable.Range(Window.Drivers, Window.Outputs);

    /// <summary>The signal of each set point.</summary>
    public int[] Tracked => [.. Law.Tracked.Select(tracked => Window.Drivers + tracked.Output)];

    public ExpectedOutput Expected(int signal) => Plant.Outputs[signal - Window.Drivers];

    /// <summary>A signal's span in the log, in the window's units. That of a disturbance is known only roughly.</summary>
    public double Span(int signal) => signal < Window.Drivers ? 2 * WatchThresholds.LoggedReach : Expected(signal).Span;

    public double Range(int input) => Law.Actuators[input].Max - Law.Actuators[input].Min;

    public Variable[] Locals(IEnumerable<SignalDeclaration> signals, string role) => Signals.Names.Locals(signals, role);

    public Variable Local(int signal, string role) => Locals([State.Signals[signal]], role)[0];

    public Call ToWindow(int signal, Value value, Variable result) => new(_toWindow[signal], [value], result);

    /// <summary>A value in the user's units, as far as the window can hold it. So nothing that is made from it overflows.</summary>
    public Clamp Modest(int signal, Value value)
    {
        (double centre, double reach) = (Window.Signals[signal].Centre, TrackingLaw.SampleLimit * Window.Signals[signal].Scale);
        return new(value, centre - reach, centre + reach);
    }

    /// <summary>The nearest value to a demand that an input with a rate can reach in this sample. The move is that to the demand.</summary>
    public Value Reachable(int input, Value demand, Variable move) => Law.Actuators[input].Move is { } most
        ? new Select(move.IsWithin(-most, most), demand, State.Held[input] + new Clamp(move, -most, most))
        : demand;

    public Call ToUser(int signal, Value sample, Variable result) => new(_toUser[signal] ??= _lowering.ToUser(signal), [sample], result);

    public IEnumerable<Statement> Push(int signal, Value sample) =>
        _lowering.Push(signal, sample, State.Register, State.Change).Prepend(new Section());

    /// <summary>Gives each register of a signal a value that is made from its present one.</summary>
    public IEnumerable<Statement> Reassign(int signal, Func<Value, Value> value) =>
        _lowering.ForEach(signal, State.Register, register => [new Assign(register, value(register))]);

    /// <summary>Declares the variables of s on which these polynomials depend.</summary>
    public IEnumerable<Statement> DeclareSchedule(IEnumerable<Polynomial> polynomials) =>
        from variable in polynomials.SelectMany(p => p.Terms).SelectMany(term => term.Monomial.Factors).Distinct()
        orderby variable
        select new Let((Variable)Schedule[variable].Value, Scheduling(variable)) { Comment = State.Labels[Law.Schedule[variable].Entry] };

    public Value Scheduling(int variable)
    {
        ScheduleVariable s = Law.Schedule[variable];
        return new Clamp(State.Register(s.Entry), s.Low, s.High) - s.Centre;
    }

    /// <summary>A row times a vector, as one polynomial in s and then the vector's entries.</summary>
    public Polynomial Product(IEnumerable<Polynomial> row) => new(row.SelectMany(
        (entry, j) => entry.Terms.Select(term => (term.Monomial * Monomial.Of(Schedule.Length + j), term.Coefficient))));

    /// <summary>Declares a periodic signal's value, plus the whole periods that bring it nearest to a sample.</summary>
    public IEnumerable<Statement> Unwrap(int signal, Value value, Value sample, Variable result)
    {
        (Variable near, Variable apart) = (Local(signal, "near"), Local(signal, "apart"));
        double period = State.Signals[signal].Period!.Value;
        Value turns = (new Clamp(apart, -TrackingLaw.SampleLimit * period, TrackingLaw.SampleLimit * period) / period).Rounded();
        return [ToUser(signal, sample, near), new Let(apart, near - value), new Let(result, value + (turns * period))];
    }
}
