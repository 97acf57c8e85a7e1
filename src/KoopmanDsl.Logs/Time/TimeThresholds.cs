namespace KoopmanDsl.Logs.Time;

/// <summary>The thresholds by which clocks are read and joined, each with its reason. Most decide which samples a log has.</summary>
internal static class TimeThresholds
{
    // In usual steps.
    public const double LongestStep = 1.5, ShortestStep = 0.25; // One lost sample makes 2, and jitter stays well inside.
    public const double MostJitter = 0.5; // A stamp that is further off is nearer to another sample's time.
    public const double EarlyStamp = 0.25; // A stamp is seldom earlier than this, though it is often later.
    public const double SameScan = 0.02; // Stamps this near were taken in one scan.
    public const double SameRate = 0.02; // A declared sample time this near is the log's, rounded.
    public const double OtherRate = 0.05; // Two rates this far apart do not suit one model.
    public const double ExactRate = 0.01; // Steps this alike are those of a clock without jitter.
    public const int ExactSteps = 6, JitteredSteps = 24; // So many in a row settle a rate, without jitter and with it.

    // A signal that is logged unevenly, as when a historian writes it only once it has changed enough.
    public const double NearlyAllSteps = 0.95, OddSteps = 0.1; // The quantile of a usual long step, and what an even clock may lose.
    public const double OutputGap = 3, InputGap = 10; // In usual long steps. An input is held, so it may be silent for longer.
    public const double MostRestated = 0.25; // For each change of a switch: a logger writes its state again when it restarts.
    public const int MostRowsPerSample = 100; // A clock that is so much finer than an output is a mistake of units.

    // Stamps whose size shows their unit: they lie between the years 2000 and 2100.
    public const double FirstEpochSecond = 9.4e8, LastEpochSecond = 4.1e9; // Counted from 1970.
    public const double FirstExcelDay = 36_526, LastExcelDay = 73_051, FirstMatlabDay = 730_486, LastMatlabDay = 767_011;
    public const double LongestDayStep = 0.05, ShortDayStep = 1e-4; // In days. Between these, a step must be whole seconds,
    public const double WholeSecond = 1e-3, RoundStep = 1e-6; // to this part of a second. Seconds would step by a round number.
}
