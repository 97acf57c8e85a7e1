namespace KoopmanDsl.Design.Auditing;

/// <summary>The thresholds of an audit, each with its reason.</summary>
internal static class AuditThresholds
{
    // What a log must have.
    public const int LeastRows = 40, LeastEpisode = 10; // Fewer cannot tell a load from a change.
    public const double StepOverError = 4; // Of the loop's usual error. A smaller step of a set point is lost in the loads.
    public const double SteadyPaces = 2.5; // A level that holds for so many times a loop's pace has outlasted its answer to a load.
    public const double LevelOverScatter = 2.5; // Of the quartile ranges at both levels. A load that wanders gives up to 2.
    public const int Alignments = 8; // The places within such a time at which a new level is looked for.
    public const double PacesAbout = 6; // On either side of a move. It is over by then, and the rest shows the noise and the loads.
    public const double UpsetOverNoise = 12; // Noise alone spans about 8 of its deviations.
    public const double PlainShare = 2; // Of what is left unexplained. Feedback alone explains less.
    public const double EarlyShare = 10; // The same for an answer that comes early. Feedback round an inverse response explains 7.
    public const double PlainDoubt = 0.1; // Of the gain. With no move in sight, only a fit as sharp as this is believed.
    public const double GainShown = 0.25; // With more doubt than this, a gain that is off by half could pass.

    // What counts as a change. Less is within the error of most models, and costs a loop little.
    public const double LeastGain = 0.76, MostGain = 1.22; // About half way to a change of 50 %. A model from one step errs by 20 %.
    public const double DelayOfLag = 0.1, DelayOfSettling = 0.08, LeastDelay = 0.7; // The lesser share, but most of a sample.
    public const double NoiseFactor = 2; // Two estimates of one sensor's noise differ by up to 1.6.
    public const double LeastNoise = 0.002; // Of half the output's span. No design counts on a better sensor.
    public const int ShortestStretch = 8; // Fewer readings say little of their scatter about a line.
    public const double Breaches = 0.05; // Of the samples. A bound from a log is broken by about one in a hundred.

    // How the loop behaves.
    public const int Cycles = 5, MostBlocks = 4000; // Fewer swings may be chance. A longer log is looked at in parts.
    public const double Correlated = 0.5; // An oscillation is this like itself a period later, and this unlike half a period later.
    public const double SwingOverNoise = 1; // A smaller swing does not show in a trend.
    public const double PeriodOfSettling = 1.5; // Without the set points, anything slower may be theirs.
    public const double AtLimit = 0.001, LongAtLimit = 0.05; // Of an input's range, and of the time. A step alone takes less.
    public const int MostReplayed = 20_000; // The rows through which the model's loop is run, for the error that it expects.
}
