namespace KoopmanDsl.Identification.Evidence;

/// <summary>The thresholds by which an experiment is planned. Levels are shares of a range, and holds of a settling time.</summary>
internal static class ExperimentThresholds
{
    public const double Resolution = 1e-3; // Finer than most actuators, and still few digits to type.

    // The long experiment.
    public const int FewestSettlingTimes = 10; // A shorter one shows too little of the plant at rest.
    public const int UsualSettlingTimes = 30, UsualLeastRows = 1000; // Enough for a model of a hundred terms.
    public const int Strata = 8; // Every so many steps visit each such part of the range once, and of the hold times too.
    public const int StepsInSettling = 12, SetPointStepsInSettling = 3; // The quickest steps. A controller makes the fast moves itself.
    public const double LongHold = 1.5, LeastLongHold = 4; // The slowest, and in samples: at rest even if the settling time is a guess.

    // The brief one.
    public const double Middle = 0.5, Margin = 0.1; // It steps to near the limits and not to them, where many a valve no longer acts.
    public const double Lead = 0.25; // Enough to show the noise, and that the plant is at rest.
    public const int LeastHold = 40; // In samples. With fewer, the log would have too few rows to test a model on.
}
