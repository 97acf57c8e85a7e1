namespace KoopmanDsl.Design.Tracking;

/// <summary>The thresholds of the search for a proof. A poor one can lose a proof, but the exact check passes no false one.</summary>
internal static class ProofThresholds
{
    /// <summary>Allowances that have not sufficed after so many rises are growing without bound.</summary>
    public const int Rounds = 10;

    /// <summary>The share of a cell that s may cross in a sample, below which a proof is of no use.</summary>
    public const double LeastReach = 1.0 / 256;

    /// <summary>The room between the robustness and 1, up to this, is shared out to the decay rate and to a larger set of slopes.</summary>
    public const double MostRoom = 0.5, DecayShare = 0.15, InflationShare = 0.4;

    /// <summary>The share of the gap in λ that must be left between the knots. The rest is for interpolation to lose.</summary>
    public const double GapBetweenKnots = 0.6;

    /// <summary>An allowance rises by more than it lacks, because its rise raises P, and so the need.</summary>
    public const double RiseExcess = 1.15, LossExcess = 1.2;

    /// <summary>Each state costs this share of the bound, or of what w can bear, so that the proof outlasts single precision.</summary>
    public const double FloorOfBound = 1e-7, FloorOfReach = 0.002;

    /// <summary>A direction that the slopes' error does not reach still counts this much, or P would grow freely along it.</summary>
    public const double UnreachedShare = 0.01;

    /// <summary>A corner with less weight in a control point has only what rounding left of none.</summary>
    public const double NoWeight = 1e-6;

    /// <summary>Smaller numbers are stored as zero, since the check refuses what would make exact arithmetic slow.</summary>
    public const double Negligible = 1e-40;
}
