namespace KoopmanDsl.Identification.Fitted;

/// <summary>The thresholds of fitted plants and their rivals. Signals are in a plant's own units, where the data span about ±1.</summary>
internal static class FittedThresholds
{
    public const int MostNewtonSteps = 30; // The method needs a few, or is lost.
    public const double Nudge = 1e-6; // A difference quotient then loses about as much to curvature as to rounding.
    public const double RestingDrift = 1e-10; // Above the rounding of a signal whose level is 1e5 times its spread.
    public const double FarthestRest = 1e3; // The data say nothing of a point so far outside them.
    public const double LongestCurvedMove = 0.3; // A longer step can jump to another branch of a folded static curve.
    public const double CurvePace = 0.04; // Fifty points across the data draw a smooth static curve.
    public const double CurveMargin = 0.25; // Of an output's span: how far a static curve is followed beyond the data, out of sight.
    public const int MostCurveSteps = 200; // Four times across the data, so only a closed curve gets there.

    public const double LongestMemory = 1e6; // In samples: more than any fit reads, and well within an int.
    public const double FlatSeries = 1e-10; // Of its mean: a series that varies less shows only rounding.
    public const double Forgotten = 1e-30; // A filter's start that has decayed so far is dropped, before it turns subnormal and slow.
    public const double Rounding = 1e-9; // A rival's error below this is no error.
    public const int MostRivalRows = 4000, RivalFolds = 5; // Enough to rank rivals to a percent or two, in a fraction of a second.
    public const int RowsPerTerm = 4; // With fewer, a rival fits the noise.
    public const int MostExtraTerms = 60; // A larger extension costs more time than its evidence is worth.
    public const int CurvedLags = 3; // Older samples enter linearly, or the products would be too many.
    public const int ExtraLags = 6, MostFilters = 5; // The lags beyond the design's hold any fast mode, and the filters any slow one.
    public const double SlowestFilter = 2000; // In samples. A slower one hardly moves in a log, and a faster one holds its mode as well.
    public const double FilterShare = 0.4; // Of the median row's age, and so a fifth of a typical episode: the slowest that settles in it.
    public const double Ridge = 1e-6; // Keeps the whitening of collinear windows finite.
}
