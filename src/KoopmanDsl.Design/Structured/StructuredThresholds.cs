namespace KoopmanDsl.Design.Structured;

/// <summary>The thresholds of the <c>Structured</c> design, each with its reason.</summary>
internal static class StructuredThresholds
{
    // The fit.
    public const double ThinnestDirection = 1e-6; // Of a signal's RMS. A window longer than the plant's lag has directions of no variance.
    public const double LeastExcitation = 30 * ThinnestDirection; // An input of which the window explains all but this is not excited.
    public const double IgnoredScale = 10; // An ignored entry is scaled by so many times its RMS, so that the ball leaves it room.
    public const double SmallestResidual = 1e-9; // Of the output's RMS, since an exact model leaves only rounding.
    public const double ResidualRidge = 1e-12; // It keeps the covariance of two residuals that move together definite.
    public const double RoundedReading = 4e-15; // A residual below this share of the reading is the rounding of that reading.
    public const double FarBetter = 0.5; // A model with less of the linear one's error is preferred, if it certifies nearly as much.
    public const double Dwarfed = 0.1; // Where the whole window leaves so little of a shorter one's error, the rest of it matters.

    // The finer fit, which shows the slopes at the operating point.
    public const int FinerDegrees = 2; // Above the model's. A plant that is odd or even gains nothing from one.
    public const int MostFinerTerms = 1000, MostFinerRows = 4000; // Such a fit takes a fraction of a second.
    public const double FinerTermsPerRow = 0.75; // With more it passes through its rows, and predicts no others.
    public const double SlopeRidge = 1e-3; // Of a whitened slope's square. One that the data do determine shrinks by a few per cent.

    // The bound on the residual.
    public const double Headroom = 1.1; // The bound is wider than the worst sample needs, since the loop will meet others.
    public const double EstimatedNoise = 3; // The floor of ε for noise that is not declared, in its standard deviations.
    public const double RarerPeak = 1.25; // A loop outlasts its log. Of normal noise, thirty times as many samples peak so much higher.
    public const double NegligibleNoise = 1e-6; // In standard deviations of the data: the last digit of a log.
    public const double LeastPrice = 0.02; // Of a direction that the loop never takes, so that the bound stays finite along it.
    public const double LeastWeight = 1e-3; // Of the others: no direction is free of error, and no region may flatten along one.
    public const double RoundingWeight = 1e-6; // The least of W, which matters only where the residual is all rounding.
    public const double Offending = 1.001; // A sample that passes the bound by less is left to the calibration.

    // The region.
    public const double OutputReach = 1.5, InputReach = 1.25; // Of the most that was logged: whatever was declared, the rest is a guess.
    public const double InputStretch = 2.5; // The envelope is longer along the past inputs, since their range cuts the region off there.
    public const double PresentStretch = 2; // Where the state spans less than the window, the best region lies aslant and far beyond it.
    public const double RadiusStep = 0.8; // Each ball of the grid is this much smaller. Reshaping recovers what lies between.
    public const double FirstGrowth = 1.4, LeastGrowth = 1.06; // Of a ball over its region. Less than the least gains only a tie.
    public const double SturdyBall = 1.5; // Of the region: a wider margin costs least on a ball that the region nearly fills.
    public const double Collapsed = 1e-3; // Of the data's spread: a region of a smaller mean radius is a point.

    // The choice among laws. Scores are logarithms.
    public const double SolverGap = 1e-6, LeastClimb = 1e-3; // A score needs few digits, and a smaller gain is the solver's error.
    public const double Tie = 0.02; // The declared model, the linear law and the sturdier proof win a tie.
    public const double NearlyBest = 0.105; // A tenth of the score may go for a faster law or a better model.
    public const double SpeedUp = 2.5, PriceOfSpeed = 1.1; // To settle so much faster than the plant, two thirds of the region may go.
    public const double FastRate = 0.5; // A faster rate is taken only to outrun a plant that is fast itself.
    public const double SturdyMargin = 1e-5; // With this least eigenvalue in each Gram matrix, a proof survives single precision.

    // Advice. A trial with the present reading takes as long as the design did.
    public const double SmallRegion = 0.5, NotableGain = 0.1; // Shares of the data's windows.
    public const int ShortDelay = 3; // A longer window makes the trial slow, and one newer sample adds little to it.
    public const double NoAuthority = 1e-5; // An input that moves a mode by less of the data's spread in a step does not move it.
    public const double ClearlyHelps = 0.7; // Of the error: any larger lifting fits a little better.
}
