using static KoopmanDsl.Optimization.Sdp.SdpThresholds;

namespace KoopmanDsl.Optimization.Sdp.InteriorPoint;

/// <summary>What makes an iterate optimal, or nearly so.</summary>
internal static class Accuracy
{
    /// <summary>The status that an iterate deserves, if any, and how many times over it misses the next goal.</summary>
    /// <param name="residuals">The iterate's.</param>
    /// <param name="settings">The tolerances.</param>
    /// <param name="objectiveUnit">What a scaled objective of 1 is in the problem as given.</param>
    public static (SdpStatus? Status, double Distance) Grade(Residuals residuals, SdpSettings settings, double objectiveUnit)
    {
        double size = Math.Min(Math.Abs(residuals.Objective), Math.Abs(residuals.DualObjective));
        double GapAgainst(double smallestSize) => residuals.Gap / Math.Max(smallestSize, size) / settings.GapTolerance;

        // A tiny scaled optimum meets the tolerance with few correct digits or none. So half as many digits are asked of the objective
        // itself, unless it is zero to rounding or the gap is within the tolerance in the problem's own units too.
        double digits = GapAgainst(ZeroObjective) / HalfTheDigits;
        double gap = Math.Max(GapAgainst(DataSize), Math.Min(digits, GapAgainst(1 / objectiveUnit)));
        double primal = residuals.PrimalIsExact ? 0 : residuals.PrimalError / settings.FeasibilityTolerance;
        double dual = residuals.DualError / settings.FeasibilityTolerance;
        double distance = Math.Max(gap, Math.Max(primal, dual));
        if (distance <= 1)
        {
            // For as long as that works, the solve goes on to all but two of the digits, if they show in the problem's own units.
            double mostDigits = GapAgainst(Math.Clamp(1 / TwoDigits / objectiveUnit, LeastShown, MostShown)) / TwoDigits;
            return (SdpStatus.Optimal, Math.Max(primal / Strictness, Math.Max(digits, mostDigits)));
        }

        bool near = primal <= 1 && dual <= Leniency && (gap <= Leniency / 10 || GapAgainst(0) <= 10 * Leniency);
        return (near ? SdpStatus.NearOptimal : null, distance);
    }
}
