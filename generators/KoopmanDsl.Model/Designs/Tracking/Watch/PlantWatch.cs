using KoopmanDsl.Model.Loops;
using KoopmanDsl.Symbolics.Polynomials;
using static KoopmanDsl.Model.Designs.Tracking.ExpectedPlant;
using static KoopmanDsl.Model.Designs.Tracking.WatchThresholds;

namespace KoopmanDsl.Model.Designs.Tracking;

/// <summary>Lowers the watch on the model's prediction: whether the readings agree with it, and whether they stand still.</summary>
/// <remarks>It predicts moves, Δy⁺ = J(s)Δφ, as the proof does. So a constant load drops out, and raises no alarm.</remarks>
internal sealed class PlantWatch(TrackingParts parts)
{
    private static readonly Variable Move = new("move");

    public Value IsFrozen => Test.Any(Kept.Select(kept => kept.Stuck.HasReached(FrozenSamples)));

    public Value IsMisfit => Test.Any(Kept.Select(kept => Test.All(kept.IsTwoSided, new Real(MisfitSamples).IsAtMost(kept.Misfit))));

    public StateGroup[] Groups =>
    [
        new(
            "Each output's latest miss of its prediction, and the mean squares of the misses and of the predicted moves.",
            [.. Kept.SelectMany(kept => new[] { kept.Error, kept.Scatter, kept.Activity })]),
        new(
            "For how long its misses have been too large, the latest such miss, and whether they have been to both sides.",
            [.. Kept.SelectMany(kept => new[] { kept.Misfit, kept.Side, kept.IsTwoSided })]),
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
    private Operand[] Schedule =>
        [.. parts.Schedule.Select((s, i) => s with { Value = new Variable($"modelS{i + 1}", Place: Place.State) })];

    /// <summary>Gives each output's move.</summary>
    /// <remarks>In a gap the slopes stay. If they followed the model's guesses, the gain would depend on the path.</remarks>
    public Routine Predict()
    {
        Operand[] changes = [.. Enumerable.Range(0, parts.Window.Size)
            .Select(entry => new Operand(parts.State.Change(entry), [$"d_{parts.State.Labels[entry]}"], Age: -1))];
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
        Variable square = new("square"), allowed = new("allowed");
        double least = Math.Pow(MisfitDeviations * expected.Noise, 2) + Math.Pow(MisfitSpan * expected.Span, 2);
        double quiet = Short(Math.Pow(FinestStep * expected.Noise, 2));
        Statement[] disagrees =
        [
            new If(kept.Misfit.IsBelow(MisfitSamples + parts.Plant.Patience), [new Assign(kept.Misfit, kept.Misfit + 1.0)]),
            new Assign(kept.IsTwoSided, Test.Any(kept.IsTwoSided, (kept.Error * kept.Side).IsBelow(0.0))),
            new Assign(kept.Side, kept.Error),
        ];
        If agrees = new(
            new Real(0).IsBelow(kept.Misfit),
            [new Assign(kept.Misfit, kept.Misfit - Amends)],
            [new Assign(kept.Side, 0.0), new Assign(kept.IsTwoSided, new Truth(false))]);
        return new(
            $"Fit{signal}",
            $"Keeps count of how well {parts.State.Signals[signal].Name} agrees with the model, where the model is known to hold.",
            [Move],
            [
                new Let(square, kept.Error * kept.Error),
                new Assign(kept.Scatter, Blended(kept.Scatter, square + quiet)),
                new Assign(kept.Activity, Blended(kept.Activity, (Move * Move) + quiet)),
                new LetSum(allowed, [new(Short(least), null), new(MisfitMove * MisfitMove, kept.Activity)]),
                new If(Test.All(allowed.IsBelow(square), parts.State.IsOutOfRange.Not()), disagrees, [agrees]),
            ])
        { IsHot = true };
    }

    /// <summary>Takes a believed reading's step and the predicted move, once its error is kept.</summary>
    public Routine Stillness(int signal)
    {
        (ReadingState kept, double noise) = (parts.State.Reading(signal), parts.Expected(signal).Noise);
        Variable step = new("step"), square = new("square"), net = new("net");
        Variable isNoise = new("isNoise", Sort.Truth), isDue = new("isDue", Sort.Truth);
        Statement[] moved =
        [
            new If(
                Test.Any(square.IsBelow(kept.Finest), kept.Finest.IsAtMost(0.0)),
                [new Assign(kept.Finest, Value.Max(square, Short(Math.Pow(FinestStep * noise, 2))))]),
            new Let(net, step + kept.Step),
            new Let(isNoise, Test.All(
                (kept.Finest * (CoarseSteps * CoarseSteps)).IsBelow(square),
                (square * (Uneven * Uneven)).IsBelow(net * net),
                (step * kept.Step).IsBelow(0.0))),
            new Assign(kept.Restless, Blended(kept.Restless, new Select(isNoise, 1.0, Newest * Newest))),
            new Assign(kept.Step, step),
            new Assign(kept.Owed, kept.Error),
            new Assign(kept.Stuck, 0),
        ];
        double hidden = (FrozenDeviations * noise) + (FrozenSpan * parts.Span(signal) * Leak(signal));
        Variable coarse = new("coarse"), tolerance = new("tolerance");
        Statement[] still =
        [
            new Assign(kept.Owed, kept.Owed - Move),
            new Let(coarse, kept.Finest * (HiddenSteps * HiddenSteps)),
            new Let(tolerance, Short(hidden * hidden) + kept.Finest + Value.Min(coarse, Short(Math.Pow(HiddenLoad * LoadMiss(signal), 2)))),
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

    /// <summary>The model's error one step ahead for each unit by which an output rests off its place. An integrator has none.</summary>
    private double Leak(int signal) => Math.Abs(1 - RestingSlope(signal, signal));

    /// <summary>That error under a steady load of the whole range on every input.</summary>
    private double LoadMiss(int signal) => Enumerable.Range(0, parts.Window.Inputs)
        .Sum(input => Math.Abs(RestingSlope(signal, input)) * parts.Range(input) / parts.Window.Signals[input].Scale);

    /// <summary>Of an output's prediction, as all the window's entries of one signal move together.</summary>
    private double RestingSlope(int output, int signal) => Enumerable.Range(0, parts.Window.Delay)
        .Sum(age => parts.Expected(output).Slopes[parts.Window.Entry(signal, age)][Monomial.One]);

    /// <summary>A running mean. Its callers keep the newest value above zero, since arithmetic on a vanishing number is slow.</summary>
    private static Value Blended(Variable mean, Value newest) => mean + ((newest - mean) * Newest);
}
