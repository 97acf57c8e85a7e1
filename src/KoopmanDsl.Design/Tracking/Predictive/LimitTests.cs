using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Processes;
using static KoopmanDsl.Design.Tracking.PredictiveThresholds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>One value of a predicted run that must stay within bounds, in the window's units.</summary>
/// <param name="Read">Its change since the run began.</param>
/// <param name="Level">Which of the inputs and then the outputs it starts from. Null for a move.</param>
/// <param name="Low">The lower bound.</param>
/// <param name="High">The upper one.</param>
/// <param name="Unit">In which the solver takes it.</param>
/// <param name="Softness">The share by which it gives way.</param>
internal sealed record LimitTest(Func<Course, double> Read, int? Level, double Low, double High, double Unit, double Softness);

/// <summary>Chooses where over the horizon each limit is tested. The samples are the same in every zone.</summary>
/// <param name="outputs">As they are declared.</param>
/// <param name="middle">The loop in the middle of its schedule.</param>
/// <param name="horizon">In samples.</param>
internal sealed class LimitTests(IReadOnlyList<Signal> outputs, LinearLoop middle, int horizon)
{
    private readonly Course[] _nudged = [.. middle.HalfRanges.Select((_, input) => middle.Nudged(input, horizon))];

    public int Horizon => horizon;

    /// <summary>The sample at which each block of moves begins, and that after the last.</summary>
    public int[] Edges { get; } = [0, .. Series(1, (int)(MovingShare * horizon), Blocks - 1)];

    /// <summary>How far inside its limits an output is held, in the window's units.</summary>
    public static double Margin(LinearLoop loop, Signal declared, int output) =>
        (MarginDeviations * loop.Plant.Noise[output]) + (SoftProgram.Tolerance * Unit(loop, declared, output));

    /// <exception cref="KoopmanException">An output's limits are closer together than its noise allows.</exception>
    public LimitTest[] Of(LinearLoop loop)
    {
        LimitTest[] tests =
        [
            .. loop.Law.Actuators.SelectMany((_, input) => OfInput(loop, input)),
            .. outputs.SelectMany((declared, output) => (declared.KeepAbove ?? declared.KeepBelow) is null ? [] : OfOutput(loop, output)),
        ];
        LimitTest filler = new(_ => 0, null, -NoBound, NoBound, 1, OutputSoftness);
        return [.. tests, .. Enumerable.Repeat(filler, (RowMultiple - (tests.Length % RowMultiple)) % RowMultiple)];
    }

    /// <summary>The first number, and at most so many more that rise in a geometric series to the last.</summary>
    private static IEnumerable<int> Series(int first, int last, int count)
    {
        for (int at = first, left = count; at <= last && left >= 0; left--)
        {
            yield return at;
            at = Math.Max(at + 1, (int)Math.Round(at * Math.Pow((double)last / at, 1.0 / Math.Max(left, 1))));
        }
    }

    private static (double Low, double High) Bounds(LinearLoop loop, Signal declared, int output)
    {
        WindowSignal signal = loop.Window.Signals[loop.Window.Drivers + output];
        double Bound(double? limit, double none) => limit is { } value ? Math.Clamp(signal.ToWindow(value), -NoBound, NoBound) : none;
        return (Bound(declared.KeepAbove, -NoBound), Bound(declared.KeepBelow, NoBound));
    }

    private static double Unit(LinearLoop loop, Signal declared, int output) =>
        Bounds(loop, declared, output) is var (low, high) ? Math.Min(loop.Spans[output], (high - low) / 2) : 0;

    private IEnumerable<LimitTest> OfInput(LinearLoop loop, int input)
    {
        (Actuator limits, WindowSignal signal, double half) =
            (loop.Law.Actuators[input], loop.Window.Signals[input], loop.HalfRanges[input]);
        (double low, double high) = (signal.ToWindow(limits.Min), signal.ToWindow(limits.Max));
        int[] ends = [.. Edges.Skip(1).Select(k => k - 1)];
        LimitTest Range(int k) => new(run => run.Inputs[input][k], input, low, high, half, InputSoftness);
        LimitTest Rate(int k, double most) => new(run => run.Moves[input][k], null, -most, most, Math.Min(most, half), InputSoftness);

        // A learned curve is taken at its mean slope. The clamp that follows is exact.
        double? move = limits.Move * 2 * half / (limits.Max - limits.Min);
        return [.. ends.Select(Range), .. move is null ? [] : ends.Select(k => Rate(k, (k == 0 ? 1 : LaterRate) * move.Value))];
    }

    private IEnumerable<LimitTest> OfOutput(LinearLoop loop, int output)
    {
        Signal declared = outputs[output];
        ((double low, double high), double margin) = (Bounds(loop, declared, output), Margin(loop, declared, output));
        if (low + margin >= high - margin)
        {
            double needed = 2 * margin / (high - low) * (declared.KeepBelow - declared.KeepAbove) ?? 0;
            throw new KoopmanException(
                Fault.Infeasible,
                Invariant(
                    $"The limits of '{declared.Name}' are closer together than its noise allows. Put them more than {needed:G3} apart."));
        }

        // Before the dead time is over, nothing can be done about the output.
        int first = Enumerable.Range(0, horizon).FirstOrDefault(k => _nudged.Any(run => run.Outputs[output][k] != 0));
        return Enumerable.Range(first, FirstTests).Concat(Series(first + FirstTests, horizon - 1, LaterTests)).Where(k => k < horizon)
            .Select(k => new LimitTest(
                run => run.Outputs[output][k],
                loop.Window.Inputs + output,
                low + margin,
                high - margin,
                Unit(loop, declared, output),
                OutputSoftness));
    }
}
