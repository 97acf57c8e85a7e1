using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Model.Processes;

/// <summary>
/// How an output answers one input or disturbance: Gain·(1 + Lead·s)·e^(−DeadTime·s) / ((1 + Lag·s)(1 + Sum·s + Sum·Quick·s²)).
/// </summary>
/// <remarks>Times are in samples, and signals in the window's units. A factor whose times are 0 is absent.</remarks>
/// <param name="Gain">The static gain. 0 where the output does not answer.</param>
/// <param name="DeadTime">It may have a fraction.</param>
/// <param name="Lag">The time constant of a single lag.</param>
/// <param name="Sum">The sum of the time constants of a pair of lags.</param>
/// <param name="Quick">Their product over their sum, which is about the quicker one. Above a quarter of the sum, the pair rings.</param>
/// <param name="Lead">Negative for an inverse response. It needs a pair.</param>
internal sealed record ResponsePath(double Gain, double DeadTime, double Lag, double Sum, double Quick, double Lead)
{
    public static ResponsePath None { get; } = new(0, 0, 0, 0, 0, 0);

    /// <summary>If not 0, the lag is a slow mode beside the pair and not before it, and carries this share of the gain.</summary>
    public double LagShare { get; init; }

    /// <summary>The command below which the actuator moves no further.</summary>
    public double Floor { get; init; } = double.NegativeInfinity;

    /// <summary>The command above which it moves no further.</summary>
    public double Ceiling { get; init; } = double.PositiveInfinity;

    public int Order => (Lag > 0 ? 1 : 0) + (Sum > 0 ? 2 : 0);

    /// <summary>The time constant with which a transient dies in the end.</summary>
    public double Slowest => Math.Max(Lag, Sum > 4 * Quick ? (Sum + Math.Sqrt(Sum * (Sum - (4 * Quick)))) / 2 : 2 * Quick);

    public static ResponsePath FromJson(Json json)
    {
        double[] n = [.. json.AsArray(9).Select(number => number.AsExtendedNumber())];
        bool areSizes = n.Take(7).All(number => Math.Abs(number) < 1e30) && n.Skip(1).Take(4).All(time => time is 0 or > 1e-30);
        return areSizes && (n[3] > 0) == (n[4] > 0) && n[7] < n[8]
            ? new(n[0], n[1], n[2], n[3], n[4], n[5]) { LagShare = n[6], Floor = n[7], Ceiling = n[8] }
            : throw new FormatException("a compact model has a path with a number out of range");
    }

    public Json ToJson() => Json.Array((double[])[Gain, DeadTime, Lag, Sum, Quick, Lead, LagShare, Floor, Ceiling]);

    /// <summary>The same path on a clock whose samples are so many times shorter.</summary>
    public ResponsePath Stretched(double by) =>
        this with { DeadTime = by * DeadTime, Lag = by * Lag, Sum = by * Sum, Quick = by * Quick, Lead = by * Lead };
}
