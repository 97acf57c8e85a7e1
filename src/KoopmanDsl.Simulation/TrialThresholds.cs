namespace KoopmanDsl.Simulation;

/// <summary>The thresholds by which a loop is tried on rival models. Times are in samples.</summary>
internal static class TrialThresholds
{
    // A loop with set points. Its run is cut into spells of about one settling time.
    public const double Nudge = 1e-3; // Of the set points' range, so that the loop stays linear unless it is unstable.
    public const double InputRoom = 0.03; // Of an input's range. One that rests nearer to a limit is soon clamped.
    public const int GuessedRows = 1000; // Enough to find a log's deciles.
    public const int ShortestSpell = 100, LongestSpell = 1000, LongestTrial = 10_000; // A spell spans any ringing, and a trial stays quick.
    public const int SettlingSpells = 3; // By then even a rival that is twice as slow has answered the nudge.
    public const double GrownError = 3, GrownTravel = 10; // Times the nudge, and the early travel. No stable loop's ripple is as large.
    public const double Still = 1e-7; // Of the inputs' ranges: the travel that rounding leaves.

    // A regulator.
    public const int Starts = 12, LongRunEvery = 6; // Windows of the log to start from. Two long runs among them show a slow mode.
    public const int ShortRun = 40, LongRun = 200, LongestRun = 3000; // A breach near the start shows in the first.
    public const double SlowModeLags = 4; // A slow mode needs so many of its time constants to show, and noise to show all it can do.
    public const double Gross = 1.2; // A gross breach passes the promised √V by this factor.
    public const double Converged = 1e-16; // A V below this is rounding.
    public const double ErrorDeviations = 3; // The most that a rival's own error adds in a sample, in its RMS.
}
