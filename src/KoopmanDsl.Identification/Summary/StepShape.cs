using static KoopmanDsl.Identification.Summary.SummaryThresholds;

namespace KoopmanDsl.Identification.Summary;

/// <summary>What an engineer reads off the response to a unit step. Times are in samples.</summary>
/// <param name="Gain">Where it settles, or for an unstable plant where it balances. Infinite for an integrator.</param>
/// <param name="DeadTime">Where the tangent at its steepest point crosses the starting level. So it holds the small lags too.</param>
/// <param name="TimeConstant">From then until 63 % of the gain. For an unstable plant, the time in which its speed grows e-fold.</param>
/// <param name="Rate">The slope of that tangent.</param>
internal sealed record StepShape(double Gain, double DeadTime, double TimeConstant, double Rate)
{
    private static readonly double Risen = 1 - Math.Exp(-1);

    public bool IsUnstable { get; private init; }

    /// <summary>The value that is farthest from 0.</summary>
    public double Peak { get; private init; }

    /// <summary>How far it passes the gain, as a share of it.</summary>
    public double Overshoot { get; private init; }

    /// <summary>How far it first moves the wrong way, as a share of the gain.</summary>
    public double Undershoot { get; private init; }

    /// <summary>That of its ringing, or null if it does not swing back.</summary>
    public double? Period { get; private init; }

    /// <summary>From the end of the dead time until it stays within 2 % of the gain.</summary>
    public double Rise { get; private init; } = SettlingLags * TimeConstant;

    public static bool HasSettled(ReadOnlySpan<double> response, double gain)
    {
        double peak = 0, left = 0;
        for (int k = 0; k < response.Length; k++)
        {
            peak = Math.Max(peak, Math.Abs(response[k]));
            left = 2 * k < response.Length ? 0 : Math.Max(left, Math.Abs(response[k] - gain));
        }

        return left <= Settled * peak;
    }

    /// <param name="response">From the sample of the step, at which it is 0.</param>
    /// <param name="gain">The static gain, which need not be finite.</param>
    public static StepShape Of(double[] response, double gain)
    {
        double[] speeds = [.. response.Zip(response.Skip(1), (before, after) => after - before)];
        double peak = response.MaxBy(Math.Abs);
        if (peak == 0)
        {
            return new(0, double.NaN, double.NaN, 0);
        }

        int quarter = Math.Max(speeds.Length / 4, 1);
        double Fastest(int fromEnd) => speeds.SkipLast(fromEnd * quarter).TakeLast(quarter).Select(Math.Abs).DefaultIfEmpty().Max();
        double growth = HasSettled(response, gain) ? double.NegativeInfinity : Math.Log(Fastest(0) / Fastest(1)) / quarter;
        StepShape shape = Fastest(0) > Accelerating * Fastest(2) && growth > 0 ? new(gain, 0, 1 / growth, double.NaN) { IsUnstable = true }
            : growth < 0 && double.IsFinite(gain) ? Settling(response, speeds, gain, -1 / growth)
            : Integrating(response, speeds);
        return shape with { Peak = peak };
    }

    /// <summary>The response of an output whose unit is so many times smaller.</summary>
    public StepShape Scaled(double by) => this with { Gain = by * Gain, Rate = by * Rate, Peak = by * Peak };

    public StepShape Delayed(double samples) => this with { DeadTime = DeadTime + samples };

    private static StepShape Integrating(double[] response, double[] speeds)
    {
        double[] forward = [.. speeds.Select(speed => speed * Math.Sign(response[^1]))];
        double top = forward.Max();
        int steady = Enumerable.Range(1, forward.Length / 2)
            .FirstOrDefault(k => 4 * forward[k - 1] > top && forward[(2 * k) - 1] < SteadySpeed * forward[k - 1], forward.Length / 2);
        (double deadTime, double rate) = Tangent(response, speeds, Math.Sign(response[^1]), 2 * steady);
        return new(Math.CopySign(double.PositiveInfinity, rate), deadTime, double.PositiveInfinity, rate);
    }

    private static StepShape Settling(double[] response, double[] speeds, double gain, double slowest)
    {
        if (Math.Abs(gain) < Lasting * response.Max(Math.Abs))
        {
            (double start, double speed) = Tangent(response, speeds, Math.Sign(response.MaxBy(Math.Abs)), speeds.Length);
            return new(gain, start, double.NaN, speed);
        }

        double[] shares = [.. response.Select(value => value / gain)];
        int risen = Array.FindIndex(shares, share => share >= Risen);
        (double deadTime, double rate) = Tangent(response, speeds, Math.Sign(gain), risen < 0 ? speeds.Length : risen);
        double time = risen < 0
            ? speeds.Length + (slowest * Math.Log((1 - shares[^1]) / (1 - Risen)))
            : risen - ((shares[risen] - Risen) / (shares[risen] - shares[risen - 1]));
        int crest = Array.IndexOf(shares, shares.Max());
        int trough = Array.IndexOf(shares, shares[crest..].Min(), crest);
        bool rings = shares[crest] > 1 + Visible && 1 - shares[trough] > Visible * (shares[crest] - 1);
        return new(gain, deadTime, time - deadTime, rate)
        {
            Rise = Math.Max(SettlingLags * (time - deadTime), Array.FindLastIndex(shares, share => Math.Abs(share - 1) > Band) - deadTime),
            Overshoot = Math.Max(shares[crest] - 1, 0),
            Undershoot = -shares[..Math.Max(crest, 1)].Min(),
            Period = rings ? 2 * (trough - crest) : null,
        };
    }

    /// <summary>The steepest tangent in a direction, among so many first samples.</summary>
    private static (double Crossing, double Slope) Tangent(double[] response, double[] speeds, int direction, int samples)
    {
        int steepest = Enumerable.Range(0, Math.Clamp(samples, 1, speeds.Length)).MaxBy(k => direction * speeds[k]);
        return (Math.Max(steepest - (response[steepest] / speeds[steepest]), 0), speeds[steepest]);
    }
}
