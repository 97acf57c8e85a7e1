namespace KoopmanDsl.Design.Lifted;

/// <summary>The thresholds of the <c>Lifted</c> design, each with its reason.</summary>
internal static class LiftedThresholds
{
    public const double Largest = 1e100; // Of a declared bound or radius, and of its inverse: their products must not overflow.
    public const double Strict = 1e-7; // Of a denominator's largest coefficient: a smaller least eigenvalue is the solver's error.
    public const double LawMargin = 1e-8, RegionMargin = 1e-9; // The least eigenvalue of a Gram matrix, which the exact check spends.
    public const double Resolution = 1e-7; // An optimal ρ nearer to zero is within the solver's accuracy, and decides nothing.
    public const double Slack = 1e-6; // A rate or a region is claimed this much short of what was found, for the rounding of the claim.
    public const double RoundUp = 1 + 1e-14, RoundUpSum = 1 + 1e-12; // They keep a rounded gain, and a sum of many, above the exact one.
    public const double LeastTheta = 1e-3; // Nearer to 0 or 1, one of the merged gains grows without bound.
    public const double Bracket = 1.005, SolverGap = 1e-5; // A search ends at half a percent, so its programs need few digits.
    public const double SmallestRegion = 1e-16; // Of the largest: anything less is lost in rounding.
    public const double RoundedResidual = 1e-13; // Of the data: a smaller residual is rounding.
    public const double LastDigit = 1e-6; // Of the data's RMS, added to every bound, so that the last digit of a log refutes nothing.
    public const double NoWeight = 1e-20; // A sample of less weight changes no digit of a fit.
    public const double RefutationWork = 2e9; // Multiplications: about a second.
}
