using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Model.Designs.Tracking;

/// <summary>Lowers the law itself, u = clamp(u₋₁ + K(s)x + F(s)(r − ρ)), and what ρ does when an input falls short of it.</summary>
internal sealed class Commanding(TrackingParts parts, SwingWatch swings, Shaping shaping)
{
    private static readonly Variable IsFree = new("isFree", Sort.Truth), IsOnSchedule = new("isOnSchedule", Sort.Truth);

    private readonly TrackingLaw _law = parts.Law;
    private readonly TrackingState _state = parts.State;
    private readonly Handover _handover = new(parts);
    private readonly Variable[] _targets = parts.Locals(parts.Signals.SetPoints, "target");
    private readonly Variable[] _ahead = parts.Locals(parts.Signals.SetPoints, "ahead");

    private Routine Condition => field ??= new TrackingGains(parts).Conditioning();

    private IEnumerable<int> Inputs => Enumerable.Range(0, parts.Window.Inputs);

    /// <summary>Takes the set points, once the readings are in the window.</summary>
    public Routine Control(Variable[] setPoints)
    {
        Variable[] errors = parts.Locals(parts.Signals.SetPoints, "error");
        Variable Aim(int signal, int j) => _state.Signals[signal].Period is null ? setPoints[j] : parts.Local(signal, "nearest");
        Variable[] aims = [.. parts.Tracked.Select(Aim)];
        List<Statement> body =
        [
            .. setPoints.SelectMany((setPoint, j) => Target(j, setPoint, aims[j])),
            _handover.Begin(_targets),
            .. shaping.Prepare(aims),
            .. parts.Tracked.Select((signal, j) => new Let(errors[j], _state.Reading(signal).Last - _state.Followed[j])),
            .. _targets.Select((target, j) => new Let(_ahead[j], target - _state.Followed[j])),
        ];
        (Variable[] own, Variable[] feedforward) = new TrackingGains(parts).Evaluate([.. errors, .. shaping.SpareErrors], _ahead, body);
        body.AddRange(_handover.SetPace(_ahead, own, feedforward));
        Value[] feedback = [.. own.Select((sum, i) => shaping.Led(i, sum))];
        Value[] asked = [.. Inputs.Select(i => feedback[i] + (feedforward[i] * _handover.Pace))];
        Value[] moves = shaping.Correct([.. errors.Zip(_ahead, (error, step) => error - (step * _handover.Pace))], asked, body);
        body.AddRange([
            new Section("The inputs that the law asks for. The first step after manual may move them only a little."),
            .. Inputs.SelectMany(i => Command(i, moves[i])),
            new Let(IsFree, Test.All([.. Inputs.SelectMany(IsWithinLimits), .. shaping.IsUnshaped])),
            .. Follow(feedback),
            .. Judge(aims),
            new Section(),
            .. Inputs.Select(i => new Assign(_state.Held[i], parts.Local(i, "command"))),
            new Assign(_state.IsEasing, Test.All(_state.IsEasing, _handover.Pace.IsBelow(1.0))),
            new Call(swings.Lower(_targets), _targets),
            new Assign(_state.IsAutomatic, new Truth(true)),
            new Assign(_state.IsManual, new Truth(false))]);
        return new("Control", "One sample of the law.", setPoints, body);
    }

    /// <summary>An actuator that falls short is as a limit: ρ is held back, so what it did not do is asked for again.</summary>
    /// <remarks>
    /// A quick law that asked for all of it would ring behind a slow valve. A slow law that asked for none would never free a sticking one.
    /// With the share 1 / (1 + integral gain), a constant shortfall leaves an offset of about its own size at most, in the window's units.
    /// </remarks>
    public If Amend(int input, Variable applied)
    {
        (Variable asked, Variable done, Variable held) = (parts.Local(input, "asked"), parts.Local(input, "done"), _state.Held[input]);
        SignalDeclaration declared = _state.Signals[input];
        double integral = _law.Gains[input].Skip(parts.Window.Registers).Max(gain => Math.Abs(gain[Monomial.One]));
        double share = ExpectedPlant.Short(1 / (1 + integral));
        Statement[] condition =
        [
            parts.ToWindow(input, held, asked),
            parts.ToWindow(input, applied, done),
            new Call(Condition, [.. Inputs.Select(i => i == input ? (done - asked) * share : 0.0)]),
        ];

        // No actuator gets a whole range beyond its limits, so such a value is an error code.
        Value isReal = applied.IsWithin(declared.Min - parts.Range(input), declared.Max + parts.Range(input));
        return new(
            Test.All(_state.IsStarted, applied.IsFinite(), isReal, applied.IsWithin(held, held).Not()),
            [new If(_state.IsAutomatic, condition), new Assign(held, applied), new Assign(_state.IsCovered, new Truth(false))]);
    }

    private IEnumerable<Statement> Target(int j, Variable setPoint, Variable aim)
    {
        (int signal, ReadingState kept) = (parts.Tracked[j], _state.Reading(parts.Tracked[j]));
        Variable given = parts.Tracked.Length == 1 ? _targets[j] : parts.Local(signal, "given");
        return
        [
            .. aim == setPoint ? [] : parts.Unwrap(signal, setPoint, kept.Last, aim),
            parts.ToWindow(signal, aim, given),

            // An output that has never been read has no error to act on, while the other loops go on.
            .. given == _targets[j] ? Array.Empty<Statement>() : [new Let(_targets[j], new Select(kept.IsSeen, given, kept.Last))],
        ];
    }

    private IEnumerable<Statement> Command(int input, Value step)
    {
        Variable Local(string role) => parts.Local(input, role);
        (Variable held, Actuator limits) = (_state.Held[input], _law.Actuators[input]);
        double first = WatchThresholds.FirstMove * parts.Range(input);
        Statement[] demand = parts.Window.Signals[input].Curve is null
            ? [new Let(Local("demand"), held + (step * parts.Window.Signals[input].Scale))]
            : [
                parts.ToWindow(input, held, Local("before")),
                new Let(Local("aim"), Local("before") + step),
                parts.ToUser(input, Local("aim"), Local("demand")),
            ];
        Statement[] slew = limits.Move is null ? []
            : [new Let(Local("slew"), Local("wanted") - held),
                new Let(Local("near"), parts.Reachable(input, Local("wanted"), Local("slew")))];
        return
        [
            .. demand,
            new Let(Local("move"), Local("demand") - held),
            new Let(Local("wanted"), new Select(_state.IsManual, held + new Clamp(Local("move"), -first, first), Local("demand"))),
            .. slew,
            new Let(Local("command"), new Clamp(Local(limits.Move is null ? "wanted" : "near"), limits.Min, limits.Max)),
        ];
    }

    private IEnumerable<Value> IsWithinLimits(int input)
    {
        Actuator limits = _law.Actuators[input];
        Value isInRange = parts.Local(input, "wanted").IsWithin(limits.Min, limits.Max);
        return limits.Move is { } most ? [isInRange, parts.Local(input, "slew").IsWithin(-most, most)] : [isInRange];
    }

    private IEnumerable<Statement> Follow(Value[] feedback)
    {
        bool IsCurved(int input) => parts.Window.Signals[input].Curve is not null;
        Value Moved(int i) => IsCurved(i)
            ? parts.Local(i, "after") - parts.Local(i, "before")
            : (parts.Local(i, "command") - _state.Held[i]) * (1 / parts.Window.Signals[i].Scale);
        Statement[] limited =
        [
            .. Inputs.Where(IsCurved).Select(i => parts.ToWindow(i, parts.Local(i, "command"), parts.Local(i, "after"))),
            new Call(Condition, [.. Inputs.Select(i => Moved(i) - feedback[i])]),
            .. shaping.Approach(_targets, _ahead),
        ];
        Statement[] free = [.. _state.Followed.Select((followed, j) =>
            new Assign(followed, new Select(_state.IsEasing, followed + (_ahead[j] * _handover.Pace), _targets[j])))];

        // A first step that is led through F can meet a limit too, and what the limit cut off must be asked for again.
        Value holdsBack = _law.LeadsFirstStep ? _state.IsManual.Not() : _state.IsAutomatic;
        return
        [
            new Section("An input at its limit holds its set point back, so that it leaves the limit as soon as the set point returns."),
            new If(Test.All(holdsBack, IsFree.Not()), limited, free),
        ];
    }

    private IEnumerable<Statement> Judge(Variable[] aims)
    {
        IEnumerable<Value> ranges =
        [
            .. _law.Tracked.Select((tracked, j) => (tracked, j)).Where(y => !y.tracked.GoesRound(parts.Signals.SetPoints[y.j]))
                .Select(y => aims[y.j].IsWithin(y.tracked.Min, y.tracked.Max)),
            .. _law.Schedule.Select(s => _state.Register(s.Entry).IsWithin(s.Low, s.High)),
        ];
        return
        [
            new Section("Whether the proof covers this sample."),
            new Let(IsOnSchedule, Test.All(ranges)),
            new Assign(_state.IsOutOfRange, Test.Any(_state.IsOutOfRange, IsOnSchedule.Not())),
            new Assign(_state.IsAtLimit, IsFree.Not()),
            new Assign(_state.IsCovered, Test.All([
                _state.IsAutomatic,
                _state.IsManual.Not(),
                _state.IsEasing.Not(),
                .. shaping.IsUnled,
                _state.IsSound,
                _state.SoundFor.HasReached(parts.Window.Delay + 1),
                .. _ahead.Select(step => step.IsWithin(0.0, 0.0)),
                .. _law.Schedule.Select(s => _state.Change(s.Entry).IsWithin(-s.Rate, s.Rate))])),
        ];
    }
}
