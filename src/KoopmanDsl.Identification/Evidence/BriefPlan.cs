using static KoopmanDsl.Identification.Evidence.ExperimentThresholds;

namespace KoopmanDsl.Identification.Evidence;

/// <summary>The briefest experiment that will do: from rest at the middle, three steps of each signal in turn.</summary>
/// <remarks>Three levels show a curved actuator, and the return to the first tells a drift from a gain.</remarks>
internal static class BriefPlan
{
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
            .. from signal in Enumerable.Range(0, signals)
               from share in (double[])[1 - Margin, Margin, Middle]
               select (Shares(signal, share), hold),
        ];
    }
}
