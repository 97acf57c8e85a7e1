using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Loops;
using static KoopmanDsl.Model.Designs.Regulators.RegulatorThresholds;

namespace KoopmanDsl.Model.Designs.Regulators;

/// <summary>Lowers the alarm on an output that keeps oscillating: its swings come at an even pace, and do not die away.</summary>
/// <remarks>A slow law may ring for long, so the swing that raises the alarm must also be larger than the design's own would be.</remarks>
internal sealed class CycleWatch(RegulatorState state, int output, double noise)
{
    private readonly SignalDeclaration _signal = state.Lifting.Outputs[output];
    private readonly Variable _extreme = state.Of(output, "extreme"), _origin = state.Of(output, "origin");
    private readonly Variable _largest = state.Of(output, "largest"), _isFalling = state.Of(output, "falling", Sort.Truth);
    private readonly Variable _age = state.Of(output, "age", Sort.Whole), _pace = state.Of(output, "pace", Sort.Whole);
    private readonly Variable _swings = state.Of(output, "swings", Sort.Whole), _faded = state.Of(output, "faded");

    public StateGroup State => new(
        $"The swing of {Stem}: its ends, direction and length, and the last length. The count, largest and fading peak of a run.",
        [_origin, _extreme, _isFalling, _age, _pace, _swings, _largest, _faded]);

    public Value Oscillates => Test.All(_swings.HasReached(Swings), IsInPace(_age, _pace));

    /// <summary>In manual, the swings are the operator's.</summary>
    public Statement Forget => new Assign(_swings, 0);

    private string Stem => state.Window.Names.Stem(_signal);

    /// <summary>Goes after the window has taken the reading.</summary>
    public Call Follow()
    {
        (Value reading, Variable onward) = (state.NewestOutput(output), new("onward"));
        double reversal = (SwingSpans * (_signal.Max - _signal.Min)) + (NoiseBounds * noise);
        Statement[] body =
        [
            new Let(onward, new Select(_isFalling, _extreme - reading, reading - _extreme)),
            new Assign(_age, _age.Up((PaceRatio * LongestSwing) + PaceSlack + 1)),
            new If(
                new Real(0).IsBelow(onward), [new Assign(_extreme, reading)], [new If(onward.IsBelow(-reversal), [new Call(Turn(), [])])]),
        ];
        string name = state.Named(OutputWatch.RoutineName + "Swing", output);
        return new(new(name, $"Follows {Stem} to its next turn.", [], body) { IsHot = true }, []);
    }

    private static Value IsInPace(Value samples, Value other) => samples.IsAtMost((other * PaceRatio) + PaceSlack);

    private Routine Turn()
    {
        (Variable size, Variable length, Variable healthy) = (new("size"), new("length", Sort.Whole), new("healthy"));
        Value isSustained = Test.All((_largest * SustainedShare).IsAtMost(size), IsInPace(_age, _pace), IsInPace(_pace, length));
        Statement[] count =
        [
            new Let(healthy, _faded * (1 - (LeastFading / state.SettlingSamples))),
            new If(Test.Any(_swings.IsBelow(Swings - 1), healthy.IsAtMost(size)), [new Assign(_swings, _swings + 1)]),
            new Assign(_faded, Value.Max(healthy, size)),
        ];
        return new(
            state.Named("Turn", output),
            $"Ends a swing of {Stem}, which goes on a run of them or starts another.",
            [],
            [
                new Let(length, Value.Min(_age, LongestSwing)),
                new Let(size, (_extreme - _origin).Abs()),
                new If(
                    isSustained,
                    [new If(_swings.IsBelow(Swings), count), new Assign(_largest, Value.Max(_largest, size))],
                    [new Assign(_swings, 1), new Assign(_largest, size), new Assign(_faded, size)]),
                new Section(),
                new Assign(_origin, _extreme),
                new Assign(_extreme, state.NewestOutput(output)),
                new Assign(_isFalling, _isFalling.Not()),
                new Assign(_pace, length),
                new Assign(_age, 0),
            ]);
    }
}
