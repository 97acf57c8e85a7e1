namespace KoopmanDsl.Identification.Summary;

/// <summary>The thresholds by which a model is summed up as a gain, a dead time and a time constant.</summary>
internal static class SummaryThresholds
{
    public const int ShortestResponse = 256, LongestResponse = 16_384; // Samples. What is left after the longest is a single lag.
    public const double Settled = 1e-3; // Of the response's peak: less than any figure is printed to.
    public const double Escaped = 1e9; // In the window's units. By then the fastest growth is all that shows.
    public const double Accelerating = 1.5; // A speed that grows so much in the second half of a log is no integrator's.
    public const double SteadySpeed = 1.1; // An integrator is up to speed once it gains less than this in as long again.
    public const double Lasting = 0.1; // Of the response's peak. With less left in the end, a time to 63 % of it means nothing.
    public const double Visible = 0.05; // Of the gain: an overshoot, or a start the wrong way, that shows on a trend.
    public const double Faint = 0.02; // Of an output's span. A signal whose whole travel moves it less has no part in a design.
    public const double Band = 0.02, SettlingLags = 4; // The usual band of a settling time, and the time constants that it takes.
    public const double FollowedLags = 15; // After so many of its slowest lag, a compact model has settled.
    public const double EndlessLag = 10; // In episodes. No log can tell a slower lag from an integrator.

    public const double RefitReach = 5.5; // In deviations of five refits. Their standard error is two of those, and Student's t is 2.78.
    public const double LargeModelMisfit = 0.05, CompactMisfit = 0.02; // Of each figure, for what the model's form gets wrong.
    public const double LeastTimeDoubt = 0.5; // In samples: a log does not tell when a signal moved between two rows.

    public const double NearTheLog = 0.025; // An RMS error, of an output's span. It grows, so at the end of a run it is about a tenth.
    public const int ShortestStretch = 5; // A shorter free run is no curve.
    public const int MostDrawnRows = 600, MostDrawnNumbers = 4000; // A point for every other pixel, in a stored file that stays small.
}
