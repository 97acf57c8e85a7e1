using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Matrices;
using static KoopmanDsl.Design.Tracking.OptimiserThresholds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>The PID loops of one pairing and one filter, as parameters in which a law is linear.</summary>
/// <remarks>Each loop has its integral, proportional, set-point and derivative gains for a sample, in the window's units.</remarks>
/// <param name="problem">The design, with that filter.</param>
/// <param name="pairing">The input of each set point.</param>
/// <param name="hasDerivative">False for PI loops.</param>
internal sealed class PidFamily(TrackingProblem problem, int[] pairing, bool hasDerivative)
{
    private ProcessWindow Window => problem.Window;

    private IReadOnlyList<int> Tracked => problem.Increments.Tracked;

    private int Terms => hasDerivative ? 4 : 3;

    public Direction[] Directions => [.. pairing.SelectMany((input, j) =>
    {
        (int lagged, int error) = (Window.LineStart(Window.Drivers + Tracked[j]), Window.Registers + j);
        (int now, int step) = (lagged + 1, error + Tracked.Count);
        Direction[] all =
            [new(input, (error, -1), (step, 1)), new(input, (now, -1)), new(input, (step, 1)), new(input, (lagged, 1), (now, -1))];
        return all.Take(Terms);
    })];

    /// <summary>The laws whose gains keep the signs of these, with set-point weights from 0 to 1.</summary>
    public LawFamily Around(double[] parameters)
    {
        double[][] rows = [[ShortestIntegral, -1, 0, 0], [0, 0, -1, 0], [0, -1, 1, 0], [0, 0, 0, -1]];
        double[] Bound(int j, double[] row) =>
            [.. parameters.Select((_, i) => i / Terms == j ? row[i % Terms] / parameters[(j * Terms) + 1] : 0)];
        return new(_ => Linear.Zeros(Window.Inputs, Window.Registers + (2 * Tracked.Count)), Directions, Weights)
        {
            Bounds = [.. pairing.SelectMany((_, j) => rows.Take(Terms).Select(row => Bound(j, row)))],
            FurtherOvershoot = PidOvershoot,
            LeastDecay = PidDecay,
        };
    }

    public double[] Parameters(PidLoop[] loops) => [.. loops.SelectMany(loop =>
    {
        (double gain, double h) = (loop.Kp / Unit(loop.Input, loop.Output), problem.Spec.SampleTime);
        double[] all = [gain * h / loop.Ti, gain, gain * loop.SetPointWeight, gain * loop.Td / (FilterTime(loop.Output) + h)];
        return all.Take(Terms);
    })];

    /// <summary>The nearest settings that a PID can have, in the four digits that people type.</summary>
    public PidLoop[] Settings(double[] parameters) => [.. parameters.Chunk(Terms).Select((gains, j) =>
    {
        (double h, double filter) = (problem.Spec.SampleTime, FilterTime(Tracked[j]));
        double integralTime = Math.Max(gains[1] / gains[0], ShortestIntegral), gain = integralTime * gains[0];
        double derivativeTime = hasDerivative ? Math.Max(gains[3] / gain, 0) * (filter + h) : 0;
        derivativeTime = derivativeTime < ShortestDerivative * h ? 0 : derivativeTime;
        return new PidLoop(
            pairing[j],
            Tracked[j],
            Typed(gain * Unit(pairing[j], Tracked[j])),
            Typed(integralTime * h),
            Typed(derivativeTime),
            derivativeTime > 0 ? Typed(filter) : 0,
            Math.Round(Math.Clamp(gains[2] / gain, 0, 1), 2));
    })];

    public static PidLoop[] Scaled(PidLoop[] loops, double share, double stretch = 1) =>
        [.. loops.Select(loop => loop with { Kp = Typed(share * loop.Kp), Ti = Typed(stretch * loop.Ti) })];

    private static double Typed(double value) => double.Parse(Invariant($"{value:G4}"), System.Globalization.CultureInfo.InvariantCulture);

    private double[] Weights(OperatingPoint point) =>
        [.. pairing.SelectMany((input, j) => Enumerable.Repeat(point.Stretch(input, Tracked[j]), Terms))];

    private double Unit(int input, int output) => Window.Signals[input].Scale / Window.Signals[Window.Drivers + output].Scale;

    private double FilterTime(int output) =>
        Window.Signals[Window.Drivers + output].Filter is { } pole ? problem.Spec.SampleTime * pole / (1 - pole) : 0;
}
