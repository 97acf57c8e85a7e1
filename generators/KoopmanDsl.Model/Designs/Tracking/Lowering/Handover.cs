using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Processes;
using static KoopmanDsl.Model.Designs.Tracking.ExpectedPlant;
using static KoopmanDsl.Model.Designs.Tracking.WatchThresholds;

namespace KoopmanDsl.Model.Designs.Tracking;

/// <summary>Lowers the way back from manual: ρ starts at the readings, and approaches the set points at a pace that is gentle.</summary>
/// <remarks>Only ρ is held back. The feedback keeps its full strength, so an unstable plant is held all the while.</remarks>
internal sealed class Handover(TrackingParts parts)
{
    private readonly TrackingState _state = parts.State;

    /// <summary>The share of r − ρ that ρ covers in this sample.</summary>
    public Variable Pace { get; } = new("pace");

    private double Approach => Short(1 / Math.Max(ApproachShare * parts.Plant.Settling, ShortestApproach));

    public If Begin(Variable[] targets)
    {
        Variable[] samples = [.. parts.Tracked.Select(signal => _state.Reading(signal).Last)];
        Variable isFar = new("isFar", Sort.Truth);
        Value fromReading = parts.Law.LeadsFirstStep ? isFar : _state.IsEasing;
        return new(
            _state.IsAutomatic.Not(),
            [
                new Let(isFar, AreThere(targets.Zip(samples, (target, sample) => target - sample)).Not()),
                new Assign(_state.IsEasing, Test.All(_state.IsManual, isFar)),
                .. _state.Followed.Select((followed, j) => new Assign(followed, new Select(fromReading, samples[j], targets[j]))),
            ]);
    }

    public IEnumerable<Statement> SetPace(Variable[] ahead, Variable[] feedback, Variable[] feedforward)
    {
        (Routine pace, Variable[] paces) = (InputPace(), parts.Locals(parts.Signals.Inputs, "pace"));
        Statement[] easing =
        [
            new Assign(Pace, new Select(AreThere(ahead), 1.0, Approach)),
            .. paces.SelectMany(IEnumerable<Statement> (own, i) =>
                [new Call(pace, [feedback[i], feedforward[i], Most(i)], own), new Assign(Pace, Value.Min(Pace, own))]),
        ];
        return
        [
            new Section("After manual, the set points are approached no faster than the inputs can follow gently."),
            new Declare(Pace),
            new If(_state.IsEasing, easing, [new Assign(Pace, 1.0)]),
        ];
    }

    /// <summary>An input's greatest gentle move, in the window's units.</summary>
    private double Most(int input)
    {
        (WindowSignal signal, Actuator limits) = (parts.Window.Signals[input], parts.Law.Actuators[input]);
        return Short(GentleMove * (signal.ToWindow(limits.Max) - signal.ToWindow(limits.Min)));
    }

    private Value AreThere(IEnumerable<Value> distances) =>
        Test.All(distances.Zip(parts.Tracked, (distance, signal) => IsNear(distance, SameDeviations * parts.Expected(signal).Noise)));

    private Routine InputPace()
    {
        Variable feedback = new("feedback"), feedforward = new("feedforward"), most = new("most");
        Variable sign = new("sign"), room = new("room"), share = new("share");
        return new(
            "GentleShare",
            "The share of an input's feedforward that keeps its whole move gentle.",
            [feedback, feedforward, most],
            [
                new Let(sign, new Select(feedforward.IsBelow(0.0), -1.0, 1.0)),
                new Declare(share),
                new If(
                    most.IsBelow(sign * feedforward),
                    [new Let(room, (most - (sign * feedback)) / (sign * feedforward)), new Assign(share, new Clamp(room, 0, Approach))],
                    [new Assign(share, 1.0)]),
            ],
            share)
        { IsHot = true };
    }
}
