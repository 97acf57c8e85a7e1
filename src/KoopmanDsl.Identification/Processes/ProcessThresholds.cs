namespace KoopmanDsl.Identification.Processes;

/// <summary>The thresholds of a process model's fit. Errors and noise are beside signals of ±1, and a score is 2·ln(error).</summary>
internal static class ProcessThresholds
{
    /// <summary>More rows would cost time and change nothing: in a final fit, in the log that is searched, and in one trial.</summary>
    public const int FittedRows = 40_000, SearchedRows = 32_000, TrialRows = 6000;

    /// <summary>Of a signal's span: what it usually moves by over a gap that is bridged, and the most. A line errs by less.</summary>
    public const double UsualBridgedMove = 0.05, MostBridgedMove = 0.15;

    /// <summary>In samples. A longer gap could hide a move and its undoing, or shift a step by more than a dead time is known to.</summary>
    public const int LongestBridge = 64, MostMissedAtStep = 2;

    /// <summary>An error below this is the rounding of a log. Even an exact log leaves this much doubt.</summary>
    public const double RoundingError = 1e-5;

    /// <summary>Models are compared as they would predict from a very good sensor, and smoothed as for an ordinary one.</summary>
    public const double GoodSensorNoise = 1e-3, OrdinarySensorNoise = 3e-3;

    /// <summary>A term, and any nonlinearity at all, must lower the sum of squares by so many rows' and so many terms' worth.</summary>
    public const double TermCost = 2, NonlinearTerms = 4, NonlinearTermsPerRow = 0.002;

    /// <summary>A larger dictionary is too slow to search, and one with fewer rows for each term fits their noise.</summary>
    public const int MostTerms = 280, RowsForEachTerm = 6;

    /// <summary>A longer dead time is left to a compact model. An episode gives at most one row in so many to fill a window.</summary>
    public const int LongestScannedDeadTime = 100, SkippedShare = 6;

    /// <summary>With no more signals than this, each stage of the search is over within a second or two.</summary>
    public const int QuietSignals = 5;

    /// <summary>Curves that are learned in turn have settled after so many rounds.</summary>
    public const int CurveRounds = 4;

    /// <summary>A curve needs so many rows, and errors so small that its slope carries them through it.</summary>
    public const double CurveRows = 200, CurveError = 0.15;

    /// <summary>A curve must lower an output's error by a tenth.</summary>
    public static readonly double CurveGain = -2 * Math.Log(0.9);

    /// <summary>A free run cannot make up for a score that is worse by the first. By the second it is clearly better.</summary>
    public const double FinalistMargin = 0.7, ClearMargin = 0.05;

    /// <summary>If no model runs free better than this, the plant is unstable or drifts, and a free run says nothing.</summary>
    public const double MeaninglessRun = 0.25;

    /// <summary>A free run that is this far from the log has left it for good.</summary>
    public const double LostRun = 4;

    /// <summary>The plants that the data allow reach so many standard deviations from the model.</summary>
    public const double Deviations = 2;

    /// <summary>The shorter axes of a set of slopes change a loop too little to be worth a simulation each.</summary>
    public const int MostAxes = 6;

    /// <summary>Keeps a factorisation clear of rounding where terms are dependent, as u² and 1 are under a two-level input.</summary>
    public const double LeastRidge = 1e-13;
}
