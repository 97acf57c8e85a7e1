namespace KoopmanDsl.Design;

/// <summary>What a <see cref="Warning"/> is about. Each has its own build diagnostic.</summary>
public enum WarningKind
{
    /// <summary>A missing value or a jump in time split an episode.</summary>
    Gap,

    /// <summary>A log's time column disagrees with the declared sample time.</summary>
    SampleTimeMismatch,

    /// <summary>Part of a log was passed over although it might hold samples: a footer, rows of empty cells, or another sheet.</summary>
    SkippedContent,

    /// <summary>The data do not determine some of the model's coefficients.</summary>
    RankDeficient,

    /// <summary>The data never come near the operating point.</summary>
    FarFromNominal,

    /// <summary>The plant in the data does not rest at the operating point.</summary>
    NotAnEquilibrium,

    /// <summary>An input was logged at no more than two levels.</summary>
    TwoLevels,

    /// <summary>The log is too short to show the plant's static gain, or to test the model against others.</summary>
    ShortLog,

    /// <summary>The data do not visit the region that a certificate covers.</summary>
    UnvisitedRegion,

    /// <summary>A stored design fails a check that is newer than it.</summary>
    FailsNewerCheck,

    /// <summary>A log can be read in two ways, and the message says which was taken.</summary>
    AmbiguousLog,

    /// <summary>Signals were joined on time or resampled. This is an account of what was done, and no fault.</summary>
    Resampled,

    /// <summary>The rows of a log are not evenly spaced in time.</summary>
    UnevenTime,

    /// <summary>A reading looks like a fault of the sensor: a spike, or a frozen stretch. It is kept.</summary>
    SuspectReading,

    /// <summary>A log repeats its rows.</summary>
    RepeatedRows,

    /// <summary>An output drifts in a way that the inputs do not explain.</summary>
    Drift,

    /// <summary>An input acts later than the window reaches.</summary>
    DeadTime,

    /// <summary>The samples are so close that noise hides what happens between two of them.</summary>
    Oversampled,

    /// <summary>A design gave up part of what was asked of it, such as range or speed.</summary>
    Compromise,

    /// <summary>A loop is unstable on one model of the data, and stable on another that predicts as well.</summary>
    RivalsDisagree,

    /// <summary>A signal jumps to the same few values again and again, as when a probe gives a code for an error.</summary>
    ErrorCodes,

    /// <summary>An output wraps round, as an angle does, and has no period.</summary>
    WrappedReading,

    /// <summary>An actuator does not follow its command: it sticks, or it clips.</summary>
    Actuator,

    /// <summary>A model's error on held-out data is nearly as large as the signal itself.</summary>
    PoorFit,
}
