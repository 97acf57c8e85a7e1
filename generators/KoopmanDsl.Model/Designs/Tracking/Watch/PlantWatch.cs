using KoopmanDsl.Model.Loops;
using KoopmanDsl.Symbolics.Polynomials;
using static KoopmanDsl.Model.Designs.Tracking.ExpectedPlant;
using static KoopmanDsl.Model.Designs.Tracking.WatchThresholds;

namespace KoopmanDsl.Model.Designs.Tracking;

/// <summary>Lowers the watch on the model's prediction: the outputs' moves, and whether the readings agree with them or stand still.</summary>
/// <remarks>It predicts moves, Δy⁺ = J(s)Δφ, as the proof does. So a constant load drops out, and raises no alarm.</remarks>
internal sealed class PlantWatch(TrackingParts parts)
{
    private static readonly Variable Move = new("move");

    public Value IsFrozen => Test.Any(Kept.Select(kept => kept.Stuck.HasReached(FrozenSamples)));

    public Value IsMisfit => Test.Any(Kept.Select(kept => new Real(MisfitSamples).IsAtMost(kept.Misfit)));

    public StateGroup[] Groups =>
    [
        new(
            "Each output's latest miss of its prediction, the mean square of those, and for how long they have been too large.",
            [.. Kept.SelectMany(kept => new[] { kept.Error, kept.Scatter, kept.Misfit })]),
        new(
            "Its latest step, the square of its finest, the share that look like noise, the move that is owed since, and for how long.",
            [.. Kept.SelectMany(kept => new[] { kept.Step, kept.Finest, kept.Restless, kept.Owed, kept.Stuck })]),
        .. Schedule.Length == 0 ? Array.Empty<StateGroup>()
            : [new("What the model's slopes depend on, as of the last real readings.", [.. Schedule.Select(s => (Variable)s.Value)])],
    ];

    private IEnumerable<ReadingState> Kept => parts.Outputs.Select(parts.State.Reading);

    private double MisfitSamples => MisfitSettlings * parts.Plant.Patience;

    private int FrozenSamples => Math.Max((int)(FrozenSettlings * parts.Plant.Settling), ShortestSettling);

    /// <summary>s, as the slopes have it.</summary>
    private Operand[] Schedule => [.. parts.Schedule.Select((s, i) => s with { Value = new Variable($"modelS{i + 1}", Place: Place.State) })];

    /// <summary>Gives each output's move.</summary>
    /// <remarks>Slopes that followed the model's own guesses would add up to a gain that depends on the path, so in a gap they stay.</remarks>
    public Routine Predict()
    {
        Operand[] changes = [.. Enumerable.Range(0, parts.Window.Size)
            .Select(entry => new Operand(parts.State.Change(entry), [$"d_{parts.State.Labels[entry]}"], Age: 1))];
        Statement[] follow = [.. Schedule.Select((s, i) => new Assign(s.Value, parts.Scheduling(i)))];
        Value areRead = Test.All(Kept.Select(kept => kept.Missed.IsAtMost(0)));
        List<Statement> body = follow.Length == 0 ? [] : [new If(areRead, follow)];
        Horner horner = new(body.Add);
        Value[] moves = [.. parts.Outputs.Select(signal =>
        {
            Polynomial move = parts.Product(parts.Expected(signal).Slopes);
            return horner.Declare(parts.Local(signal, "due").Name, move, [.. Schedule, .. changes]);
        })];
        return new("Predict", "How far the model expects each output to move in this sample.", [], body, moves) { IsHot = true };
    }

    /// <summary>Takes the predicted move, once the error of a believed reading is kept.</summary>
    public Routine Fit(int signal)
    {
        (ReadingState kept, ExpectedOutput expected) = (parts.State.Reading(signal), parts.Expected(signal));
        Variable square = new("square"), allowed = new("allowed"), count = new("count");
        double least = Math.Pow(MisfitDeviations * expected.Noise, 2) + Math.Pow(MisfitSpan * expected.Span, 2);
        Value isAmiss = Test.All(allowed.IsBelow(square), parts.State.IsOutOfRange.Not());
        return new(
            $"Fit{signal}",
            $"Keeps count of how well {parts.State.Signals[signal].Name} agrees with the model, where the model is known to hold.",
            [Move],
            [
                new Let(square, kept.Error * kept.Error),
                new Assign(kept.Scatter, Blended(kept.Scatter, square + Short(Math.Pow(FinestStep * expected.Noise, 2)))),
                new LetSum(allowed, [new(Short(least), null), new(MisfitMove * MisfitMove, Move * Move)]),
                new Let(count, new Select(isAmiss, kept.Misfit + 1.0, kept.Misfit - 0.5)),
                new Assign(kept.Misfit, new Clamp(count, 0, MisfitSamples + parts.Plant.Patience)),
            ])
        { IsHot = true };
    }

    /// <summary>Takes a believed reading's step and the predicted move, once its error is kept.</summary>
    public Routine Stillness(int signal)
    {
        (ReadingState kept, double noise) = (parts.State.Reading(signal), parts.Expected(signal).Noise);
        Variable step = new("step"), square = new("square");
        Variable isNoise = new("isNoise", Sort.Truth), isDue = new("isDue", Sort.Truth);
        Statement[] moved =
        [
            new If(
                Test.Any(square.IsBelow(kept.Finest), kept.Finest.IsAtMost(0.0)),
                [new Assign(kept.Finest, Value.Max(square, Short(Math.Pow(FinestStep * noise, 2))))]),
            new Let(isNoise, Test.All((kept.Finest * (CoarseSteps * CoarseSteps)).IsBelow(square), (step * kept.Step).IsBelow(0.0))),
            new Assign(kept.Restless, Blended(kept.Restless, new Select(isNoise, 1.0, Newest * Newest))),
            new Assign(kept.Step, step),
            new Assign(kept.Owed, kept.Error),
            new Assign(kept.Stuck, 0),
        ];
        Value tolerance = Short(Math.Pow(FrozenDeviations * noise, 2)) + kept.Finest;
        Statement[] still =
        [
            new Assign(kept.Owed, kept.Owed - Move),
            new Let(isDue, Test.Any(new Real(NoisyReversals).IsBelow(kept.Restless), tolerance.IsBelow(kept.Owed * kept.Owed))),
            new Assign(kept.Stuck, new Select(isDue, kept.Stuck.Up(FrozenSamples), 0)),
        ];
        return new(
            $"Stillness{signal}",
            $"Keeps count of how long {parts.State.Signals[signal].Name} stands still, though its noise or the model says that it moves.",
            [step, Move],
            [new Let(square, step * step), new If(new Real(0).IsBelow(square), moved, still)])
        { IsHot = true };
    }

    /// <summary>A running mean. Its callers keep the newest value above zero, since arithmetic on a vanishing number is slow.</summary>
    private static Value Blended(Variable mean, Value newest) => mean + ((newest - mean) * Newest);
}
