namespace KoopmanDsl.Logs.Flaws;

/// <summary>The thresholds by which the flaws of a log are found, each with its reason. They err towards silence.</summary>
internal static class FlawThresholds
{
    // Fillers and wild values, in widths of a signal's range.
    public const double RangeStart = 0.03, RangeEnd = 0.98; // The range lies between these quantiles, so that faults do not widen it.
    public const double OutputFillerWidths = 3, InputFillerWidths = 20; // An input may well jump to the end of its type.
    public const double WildWidths = 10; // So far out, a value needs no model to be suspect.

    // Spikes, against the errors of a small model.
    public const double UsualErrors = 0.9, UnusualFactor = 5; // A row that errs by so many times that quantile is not fitted.
    public const double NearlyAllErrors = 0.99, SuspectFactor = 4; // A reading that errs by so many times that quantile is suspect,
    public const double LeastFault = 0.02, LeastQuanta = 3; // unless it is within this share of the range, or these steps of the sensor.
    public const int LongestSpike = 4; // In rows. A longer one cannot be told from a load.
    public const double NearLimit = 0.1; // Of the range: an extreme no further out is where the sensor clips.
    public const double LeastBend = 0.4, LeastStay = 0.5, LeastReturn = 0.6; // Of the jump: a spike leaves, stays and returns abruptly,
    public const double MostEcho = 0.15; // and leaves no more than this behind, where a real pulse dies away.

    // Error codes and wraps.
    public const int FewestCodes = 3; // Two spikes of a coarse sensor may be equal by chance.
    public const double CodeDistance = 0.1, CodeQuanta = 10; // Of the range, and in steps of the sensor: a nearer value may be a reading.
    public const int FewestMovesAtEnd = 4; // A reading that wraps is seen to move on both sides of the wrap.
    public const double LargestTurnStep = 0.25; // Of a turn: larger steps cannot be told from wraps.
    public const double WrapSteps = 2; // Less its turn, a wrap is a step like the others, or at most so many times the largest.
    public const double HalfTurn = 0.501; // The ends of a signed angle, with π rounded up.

    // Frozen stretches.
    public const int ShortestFreeze = 8; // In rows. A fine sensor does not repeat itself so often by chance.
    public const int MovingRows = 4, MovingQuanta = 4; // Steps of so many quanta over so many rows are full motion,
    public const double SettlingRatio = 0.6; // unless each is less than this of the one before: exact data come to rest so.
    public const double UsualSteps = 0.98, JumpFactor = 3; // A step of so many times that quantile is no move of the plant.

    // Repeated rows.
    public const int FewestRuns = 8; // Fewer show no usual length.
    public const double LeastRegular = 0.9, MostShort = 0.02; // Of the runs: a slow sensor's have one length, a coarse one's any.
    public const int SteepQuanta = 20; // Chance does not repeat a reading between two steps so large.

    // Drift and integration.
    public const int FewestTrendRows = 100; // With fewer, a ramp cannot be told from a transient.
    public const int MovingQuarters = 3; // Of a run: an input must move in so many, or its slow effect cannot be told from a ramp.
    public const double RampGain = 0.75, SumGain = 0.8; // A ramp, or the sum of the inputs, is real if it leaves less of the error.
    public const double MostSumError = 0.2; // Of the output's deviation: sums that leave more do not describe it.
    public const double LeastRise = 0.3; // Of the output's deviation: less drift hardly biases a fit.
    public const double RiseOverError = 4, RiseOverWander = 25; // A wandering load seldom strays so far one way.
    public const double SixSigma = 36; // A squared t-statistic that even a random walk does not reach.
}
