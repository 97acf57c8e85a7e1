using KoopmanDsl.Model.Loops;
using static KoopmanDsl.Model.Designs.Tracking.ExpectedPlant;
using static KoopmanDsl.Model.Designs.Tracking.WatchThresholds;

namespace KoopmanDsl.Model.Designs.Tracking;

/// <summary>Lowers the watch for a loop that keeps oscillating, while its set points and measured disturbances are at rest.</summary>
/// <remarks>A slow cycle shows in the errors. A quick one hardly gets through the plant, so the inputs are watched too.</remarks>
internal sealed class SwingWatch
{
    private readonly TrackingParts _parts;
    private readonly Variable _peaks, _earlier, _counts, _rests;
    private readonly Variable[] _means, _anchors;
    private readonly int[] _causes;

    public SwingWatch(TrackingParts parts)
    {
        Variable Each(string name) => new(name, Length: parts.Tracked.Length + parts.Window.Inputs, Place: Place.State);
        (_parts, _peaks, _earlier) = (parts, Each("swingPeaks"), Each("earlierPeaks"));
        (_counts, _rests) = (Each("swingCounts"), Each("swingRests"));
        _causes = [.. parts.Tracked, .. Enumerable.Range(parts.Window.Inputs, parts.Window.Disturbances)];
        _means = [.. parts.Locals(parts.Signals.Inputs, "mean").Select(local => local with { Place = Place.State })];
        _anchors = [.. _causes.Select(signal => parts.Local(signal, "anchor") with { Place = Place.State })];
    }

    public Value IsOscillating => Test.Any(Enumerable.Range(0, _counts.Length)
        .Select(i => new Real(i < _parts.Tracked.Length ? ErrorSwings : InputSwings).IsAtMost(_counts[i])));

    public StateGroup[] Groups =>
    [
        new(
            "For each error and then each input: its last two swings, how many there were in a row, and its rest since.",
            _peaks, _earlier, _counts, _rests),
        new("Each input's running mean, and where each set point and disturbance was when the count began.", [.. _means, .. _anchors]),
    ];

    public Routine Forget => field ??= new(
        "ForgetSwings",
        "Begins the count of swings afresh.",
        [],
        [For.Over("i", 0, _counts.Length, Clear), .. _means.Zip(_parts.State.Held, (mean, held) => new Assign(mean, held))])
    { IsHot = true };

    /// <summary>Takes the set points in the window's units, once the commands are held.</summary>
    public Routine Lower(Variable[] targets)
    {
        Routine swing = Swing();
        Value[] causes = [.. targets, .. _causes.Skip(targets.Length).Select(signal => _parts.State.Reading(signal).Last)];
        Value Error(int signal, int j) => (_parts.State.Reading(signal).Last - targets[j]) * Short(1 / Band(signal));
        double inputBand = Math.Max(InputSwing, SwingDeviations * _parts.Plant.InputNoise), weight = Short(1.0 / _parts.Plant.Patience);
        Value[] moves = [.. _means.Select((mean, i) => (_parts.State.Held[i] - mean) * Short(1 / (inputBand * _parts.Range(i))))];
        Value IsAtRest(Value cause, int i) => IsNear(cause - _anchors[i], Slack(_causes[i]));
        return new(
            "WatchSwings",
            "Counts the swings that no set point and no measured disturbance explains.",
            targets,
            [
                new If(
                    Test.All(causes.Select(IsAtRest).Prepend(_parts.State.IsAutomatic)).Not(),
                    [new Call(Forget, []), .. _anchors.Zip(causes, (anchor, cause) => new Assign(anchor, cause))]),
                .. _parts.Tracked.Select(Error).Concat(moves).Select((signal, i) => new Call(swing, [i, signal])),
                .. _means.Zip(_parts.State.Held, (mean, held) => new Assign(mean, mean + ((held - mean) * weight))),
            ])
        { IsHot = true };
    }

    private double Band(int signal) => Math.Max(ErrorSwing * _parts.Span(signal), SwingDeviations * _parts.Expected(signal).Noise);

    /// <summary>A set point is free of noise, and even a small step of it makes the inputs swing.</summary>
    private double Slack(int signal) => signal < _parts.Window.Drivers ? ErrorSwing * _parts.Span(signal) : _parts.Expected(signal).Noise;

    private Statement[] Clear(Value i) => [.. new[] { _peaks, _earlier, _counts, _rests }.Select(array => new Assign(array[i], 0.0))];

    private Routine Swing()
    {
        Variable i = new("i", Sort.Whole), x = new("x"), peak = new("peak"), earlier = new("earlier"), isAside = new("isAside", Sort.Truth);
        Value isSwing = Test.All(
            new Real(1).IsBelow(x * x), (x * peak).IsAtMost(0.0), (earlier * earlier * Short(Sustained * Sustained)).IsAtMost(x * x));
        double quick = Short(QuickRest * _parts.Plant.Patience);
        Value isQuick = Test.All(new Real(0).IsBelow(_counts[i]), _rests[i].IsBelow(quick));
        Variable weight = new("weight");
        Statement[] weigh = quick < ShortestQuickRest ? [] : [new Let(weight, new Select(isQuick, QuickSwing, 1.0))];
        Value counted = _counts[i] + (weigh.Length == 0 ? new Real(1) : weight);
        Statement[] count =
        [
            .. weigh,
            new Assign(_earlier[i], peak),
            new Assign(_peaks[i], x),
            new Assign(_counts[i], new Select(_counts[i].IsBelow(InputSwings), counted, InputSwings)),
            new Assign(_rests[i], 0.0),
        ];
        Statement[] wait =
        [
            new Assign(_peaks[i], new Select((peak * peak).IsBelow(x * peak), x, peak)),
            new Let(isAside, (1.0 + (((peak * peak) + (earlier * earlier)) * (RestShare * RestShare))).IsBelow(x * x)),
            new Assign(_rests[i], _rests[i] + new Select(isAside, AsideShare, 1.0)),
            new If(new Real(RestSettlings * _parts.Plant.Patience).IsBelow(_rests[i]), Clear(i)),
        ];
        return new(
            "Swing",
            "Follows one signal, in units of its least swing. A swing counts if it changes sides, and has not died down.",
            [i, x],
            [
                new Let(peak, _peaks[i]),
                new Let(earlier, _earlier[i]),
                new If(isSwing, count, [new If(new Real(0).IsBelow(_counts[i]), wait)]),
            ])
        { IsHot = true };
    }
}
