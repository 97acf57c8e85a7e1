namespace KoopmanDsl.Identification.Prediction;

/// <summary>The thresholds by which a lifting is evaluated, fitted and run, each with its reason.</summary>
internal static class FitThresholds
{
    public const double DivergedWidths = 100; // Of an output's range, and of its reading: a run that errs by so many has diverged.
    public const double UnboundedWidths = 1e6; // A user's own run is stopped only before it overflows.
    public const double LargestError = 10; // In RMS values. A run that errs by more starts again, so an unstable model's cost is finite.
    public const double LargestSensitivity = 1e100; // A row past this size would overflow the factorisation.
    public const double LeastGain = 1e-3; // Of the cost: a refinement that gains less has converged.
    public const double FirstDamping = 1e-8, MostDamping = 100; // From a Gauss–Newton step to one too short to matter.
    public const double DampingFall = 0.1, DampingRise = 30; // It rises faster than it falls, since a failed step costs a whole run.
    public const double RoundedTarget = 1e-13, Tie = 1e-9; // Between terms that only rounding tells apart, the simpler one stays.
    public const double DifferenceStep = 1e-8; // Of a range. At the root of the precision, rounding and curvature err alike.
    public const double Vanishing = 1e-12; // Of an observable's size nearby: sin(π) is 1e-16, and the function may be in any unit.
    public const int PlacingWindows = 4000, LloydRounds = 10; // Centres need only cover the data, and later rounds hardly move them.
    public const double StillEntry = 1e-12; // Of its range: an entry that varies by less is constant but for rounding.
    public const double NominalDigits = 1e-4; // Of a range: a mean has no more digits worth typing.
}
