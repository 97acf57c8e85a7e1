using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Symbolics.Polynomials;
using static KoopmanDsl.Model.Designs.Tracking.ExpectedPlant;
using static KoopmanDsl.Model.Designs.Tracking.WatchThresholds;

namespace KoopmanDsl.Model.Designs.Tracking;

/// <summary>Lowers how one reading becomes a sample: it is believed, or else the model's prediction takes its place.</summary>
internal sealed class Sensing(TrackingParts parts, int signal, PlantWatch watch)
{
    private static readonly Variable Reading = new("reading"), Move = new("move"), Predicted = new("predicted"), Step = new("step");
    private static readonly Variable Measured = new("measured"), Surprise = new("surprise"), IsGood = new("isGood", Sort.Truth);

    private readonly SignalDeclaration _declared = parts.State.Signals[signal];
    private readonly ReadingState _kept = parts.State.Reading(signal);

    private bool IsOutput => signal >= parts.Window.Drivers;

    /// <summary>Whether the user has said which readings are good, so that nothing is left to guess.</summary>
    private bool IsExact => _declared is { ValidMin: not null, ValidMax: not null };

    private Routine Shift => field ??= ShiftRoutine();

    /// <summary>Takes the reading, and for an output its predicted move.</summary>
    public Routine Lower()
    {
        Variable unwrapped = _declared.Period is null ? Reading : new("unwrapped");
        Value prediction = IsOutput ? _kept.Last + Move - (NoiseShare * (Value)_kept.Error) : _kept.Last;
        Statement[] judge =
        [
            .. _declared.Period is null ? [] : parts.Unwrap(signal, Reading, Predicted, unwrapped),
            parts.ToWindow(signal, unwrapped, Measured),
            new Let(Surprise, Measured - Predicted),
            .. Stride(unwrapped),
            .. IsExact ? [new Assign(IsGood, new Truth(true))] : Doubt(),
            new If(IsGood, Believe()),
        ];
        return new(
            $"Read{signal}",
            $"Takes a reading of {_declared.Name}. " + (IsOutput ? "The prediction" : "The last good one") + " stands in for a lost one.",
            IsOutput ? [Reading, Move] : [Reading],
            [.. Rewind(), new Let(Predicted, prediction), new Declare(IsGood), new If(IsValid(), judge), new If(IsGood.Not(), Bridge())])
        { IsHot = true };
    }

    /// <summary>Whether its sample is where the log has been. Null for an angle that has been all the way round.</summary>
    public Value? IsInRange()
    {
        (double low, double high) = Logged();
        if (high - low >= _declared.Period)
        {
            return null;
        }

        WindowSignal scaling = parts.Window.Signals[signal];
        double margin = IsOutput ? SameDeviations * parts.Expected(signal).Noise : 0;
        double Bound(double value, double outwards) => Short(Limited(scaling.ToWindow(value) + outwards), digits: 5);
        return _kept.Last.IsWithin(Bound(low, -margin), Bound(high, margin));
    }

    private static double Limited(double sample) => Math.Max(-TrackingLaw.SampleLimit, Math.Min(sample, TrackingLaw.SampleLimit));

    private (double Low, double High) Logged()
    {
        WindowSignal scaling = parts.Window.Signals[signal];
        return parts.Law.Tracked.FirstOrDefault(tracked => parts.Window.Drivers + tracked.Output == signal) is { } range
            ? (range.Min, range.Max)
            : (scaling.Centre - (LoggedReach * scaling.Scale), scaling.Centre + (LoggedReach * scaling.Scale));
    }

    private Value IsValid() => Test.All(
        new[] { Reading.IsFinite(), _declared.ValidMin is { } min ? new Real(min).IsAtMost(Reading) : null }
            .Append(_declared.ValidMax is { } max ? Reading.IsAtMost(max) : null).OfType<Value>());

    /// <summary>An angle that turns for ever is moved back by whole periods, so that it keeps its precision and its range.</summary>
    private IEnumerable<Statement> Rewind()
    {
        if (_declared.Period is not { } period)
        {
            return [];
        }

        // Where the log has been all the way round, a set point may lie anywhere, so the two ends must not meet.
        (double low, double high) = Logged();
        (double middle, double reach) = (Short((low + high) / 2, digits: 5), high - low < period ? period / 2 : period);
        Variable angle = new("angle"), rewound = new("rewound");
        Value back = new Select(angle.IsBelow(middle), angle + period, angle - period);
        return
        [
            parts.ToUser(signal, _kept.Last, angle),
            new If(
                Test.All(_kept.IsSeen, angle.IsWithin(middle - reach, middle + reach).Not()),
                [parts.ToWindow(signal, back, rewound), new Call(Shift, [rewound - _kept.Last])]),
        ];
    }

    /// <summary>Declares the step from the last valid reading. It leaves out a curve, which would make equal steps unequal.</summary>
    private Statement[] Stride(Variable reading)
    {
        WindowSignal scaling = parts.Window.Signals[signal];
        Variable raw = scaling.Curve is null ? Measured : new("raw");
        Statement[] straight = scaling.Curve is null ? []
            : [new Let(raw, (parts.Modest(signal, reading) - scaling.Centre) * (1 / scaling.Scale))];
        return IsOutput || !IsExact ? [.. straight, new Let(Step, raw - _kept.Raw), new Assign(_kept.Raw, raw)] : [];
    }

    private Statement[] Doubt()
    {
        Variable gate = new("gate");
        Variable isPlausible = new("isPlausible", Sort.Truth), isLive = new("isLive", Sort.Truth);
        double span = parts.Span(signal);
        Addend[] squares = !IsOutput ? [new(span * span, null)]
            : [new(Short(LeastGate()), null), new(WildDeviations * WildDeviations, _kept.Scatter), new(MoveDoubt * MoveDoubt, Move * Move)];
        Statement[] upset =
        [
            new Section("A jump that lasts is real, unless it is far from all that is known and stands still, as an error code does."),
            new Let(isPlausible, Test.Any(IsNear(Surprise, FarSpans * span), IsNear(Measured, FarSpans * span))),
            new Let(isLive, Test.All(IsNear(Step, LiveStep * span), new Real(0).IsBelow(Step * Step))),
            new Assign(IsGood, Test.Any(
                Test.All(_kept.IsSeen.Not(), IsNear(Measured, ColdSpans * span)),
                Test.All(_kept.Missed.HasReached(DoubtedSamples), Test.Any(isPlausible, isLive)))),
        ];
        return
        [
            new Section("A reading is wild if it misses the prediction by more than noise, a load and the model's errors explain."),
            new LetSum(gate, squares),
            new Assign(IsGood, (Surprise * Surprise).IsAtMost(gate)),
            new If(IsGood.Not(), upset),
        ];
    }

    /// <summary>The square of the jump that is never wild.</summary>
    private double LeastGate()
    {
        (ProcessWindow window, ExpectedOutput expected) = (parts.Window, parts.Expected(signal));
        double Onset(int input) => (1 - window.Pole) * parts.Range(input) / window.Signals[input].Scale
            * Enumerable.Range(0, window.Delay).Max(age => Math.Abs(expected.Slopes[window.Entry(input, age)][Monomial.One]));
        double[] jumps =
            [WildDeviations * expected.Noise, HarmlessJump * expected.Span, SuddenLoad * Enumerable.Range(0, window.Inputs).Max(Onset)];
        return Math.Min(jumps.Sum(jump => jump * jump), TrackingLaw.SampleLimit);
    }

    private Statement[] Believe()
    {
        Value isLongOrFar = Test.Any(_kept.Missed.Exceeds(ShortGap), IsNear(Surprise, parts.Span(signal)).Not());
        Value isNew = Test.Any(_kept.IsSeen.Not(), Test.All(_kept.Missed.Exceeds(0), isLongOrFar));
        double unsure = Short(Math.Pow(FirstJump * parts.Span(signal) / WildDeviations, 2));
        Statement[] afresh = IsOutput ? [new Assign(_kept.Error, 0.0), new Assign(_kept.Scatter, unsure)] : [];
        Statement[]? follow = !IsOutput ? null
            : [new Assign(_kept.Error, Surprise), new Call(watch.Fit(signal), [Move]), new Call(watch.Stillness(signal), [Step, Move])];
        return
        [
            new Section("The first reading, and one after a long gap, says where the signal is, but not how it moves."),
            new If(isNew, [new Call(Shift, [Surprise]), .. afresh], follow),
            new Assign(_kept.Last, Measured),
            new Assign(_kept.Missed, 0),
            new Assign(_kept.IsSeen, new Truth(true)),
        ];
    }

    private Statement[] Bridge()
    {
        Clamp bounded = new(Predicted, -TrackingLaw.SampleLimit, TrackingLaw.SampleLimit);
        Value isOfUse = Test.All(_kept.IsSeen, Test.Any(parts.State.IsAutomatic, _kept.Missed.IsAtMost(parts.Timeout)));
        return
        [
            new Assign(_kept.Missed, _kept.Missed.Up(Math.Max(parts.Timeout, ShortGap) + 1)),
            new Assign(parts.State.IsLost, new Truth(true)),
            new Assign(parts.State.IsSound, new Truth(false)),
            .. IsOutput ? [new Assign(_kept.Error, 0.0), new If(isOfUse, [new Assign(_kept.Last, bounded)])] : Array.Empty<Statement>(),
        ];
    }

    private Routine ShiftRoutine()
    {
        Variable amount = new("amount");
        IEnumerable<Variable> followed = parts.State.Followed.Where((_, j) => parts.Tracked[j] == signal);
        return new(
            $"Shift{signal}",
            $"Moves all that is remembered of {_declared.Name} alike, so that the law sees no move.",
            [amount],
            [
                .. parts.Reassign(signal, register => register + amount),
                .. followed.Prepend(_kept.Last).Select(kept => new Assign(kept, kept + amount)),
                new Assign(parts.State.IsSound, new Truth(false)),
            ]);
    }
}
