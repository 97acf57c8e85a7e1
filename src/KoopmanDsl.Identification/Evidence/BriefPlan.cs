namespace KoopmanDsl.Identification.Evidence;

/// <summary>The briefest experiment that will do: from rest at the middle, three steps of each signal in turn.</summary>
/// <remarks>Three levels show a curved actuator, and the return to the first tells a drift from a gain.</remarks>
internal static class BriefPlan
{
    /// <summary>Of a signal's range.</summary>
    private const double Middle = 0.5;

    /// <summary>Of a settling time: enough to show the noise, and that the plant is at rest.</summary>
    private const double Lead = 0.25;

    /// <summary>A plant that settles in fewer samples is given as many, or its log would have too few rows to test a model on.</summary>
    private const int LeastHold = 40;

    /// <summary>Near the limits and not at them, where many a valve no longer acts.</summary>
    private static readonly double[] Steps = [0.9, 0.1, Middle];

    /// <summary>Each signal's share of its range, and the rows for which that is held.</summary>
    /// <param name="signals">How many there are.</param>
    /// <param name="settling">The settling time, in samples.</param>
    public static (double[] Shares, double Rows)[] Stages(int signals, double settling)
    {
        double hold = Math.Max(Math.Ceiling(settling), LeastHold);
        double[] Shares(int moved, double share) => [.. Enumerable.Range(0, signals).Select(signal => signal == moved ? share : Middle)];
        return
        [
            (Shares(0, Middle), Math.Ceiling(Lead * hold)),
            .. from signal in Enumerable.Range(0, signals) from share in Steps select (Shares(signal, share), hold),
        ];
    }
}
