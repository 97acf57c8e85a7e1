namespace KoopmanDsl.Optimization.Sdp;

/// <summary>The thresholds of the semidefinite solver, each with its reason. The problem is scaled to entries of about 1.</summary>
internal static class SdpThresholds
{
    // Scaling.
    public const double Tiny = 1e-300; // Its inverse is still finite.
    public const double Modest = 0.1, Faint = 1e-3; // Of a matrix's largest entry: a block, or a row, with no more is in other units.
    public const double SettledUnits = 0.01; // In powers of two, to which the units are rounded anyway.
    public const double MostDenseEntries = 2e5, MostDenseWork = 2e7; // A change of basis makes a problem dense, so it must be small,
    public const double LargestScale = 1e50; // and its new entries must not overflow.

    // Accuracy.
    public const double Leniency = 1e3; // Once progress ends, a dual residual or a certificate within so many tolerances still counts.
    public const double Strictness = 1e-4; // Of the tolerance, for a primal residual, which eats into the margin of a proof.
    public const double DataSize = 5; // The size of a scaled problem, against which the gap of a smaller objective is measured.
    public const double ZeroObjective = 1e-9, HalfTheDigits = 1e4, TwoDigits = 1e2; // What is asked of a small objective itself,
    public const double LeastShown = 1e-8, MostShown = 0.05; // and the sizes between which its last digits are pursued.
    public const double Improved = 0.9; // Of the best so far: an error that falls by less has stalled.

    // What rounding alone leaves, as a share of the terms.
    public const double LastDigit = 1e-16, RoundedProduct = 4e-16, RoundedResidual = 2e-15, RoundedSum = 1e-13, RoundedText = 1e-12;

    // The Schur complement. Shifts and pivots are shares of their diagonal entry.
    public const double SuspectPivot = 1e-11; // Below this, a variable may depend on those before it.
    public const double SmallestShift = 4e-15, LargestShift = 1e-9; // From rounding, to what conjugate gradients can still make good.
    public const double ShiftFloor = 0.1; // Of the shift: a pivot that falls so far below it has lost all its digits.
    public const double RoughShift = 1e-6, LargestRoughInverse = 1e4; // Single precision shows independence only far from its rounding.
    public const double RoughWork = 500; // The order cubed must be so many times the work of a product of blocks.
    public const int LeastRoughOrder = 1500; // Below it, compiling the kernels for single precision takes longer than they save.

    // Directions and steps.
    public const double StartSize = 30; // Well above a typical solution: too large a start costs an iteration, too small a one many.
    public const double PredictorTolerance = 1e-4; // The predictor only estimates the progress, so it may miss the dual equations.
    public const double RoughResidual = 0.02, AllowedResidual = 0.5, RemainingResidual = 0.01; // Shares that leave room for later steps.
    public const double LeastFraction = 0.9, MoreFraction = 0.09; // Of the way to the boundary: more, the better the predictor fares.
    public const double ShortStep = 0.2, StuckStep = 0.1, StuckGrowth = 100; // A short step wants centring, and a stuck one more room.
    public const double FullStep = 0.95, LowerTarget = 0.25, LongStep = 0.8; // A full step may aim lower, if it stays long.
    public const double SettledCorrection = 0.97; // Of the complementarity: a correction that leaves more is not worth another.
    public const double Retreat = 0.8; // Of a step that rounding has taken past the boundary.
    public const double EigenvalueTolerance = 1e-3, EigenvalueSlack = 0.02; // A step stops 1 % short of the boundary, or more.
    public const double Breakdown = 1e-9; // Of the eigenvalue sought: a shorter Lanczos vector is rounding.
}
