using KoopmanDsl.Logs.Files;
using KoopmanDsl.Logs.Time;

namespace KoopmanDsl.Logs.Episodes;

/// <summary>A file, or several that are joined, which gives complete rows in the order of time.</summary>
internal interface ILogRun
{
    /// <summary>The file, or the first of them.</summary>
    LogFile File { get; }

    IEnumerable<RowBlock> Read(LogPass pass);
}

/// <summary>A table that gives some of the signals, each with its times.</summary>
internal interface ITrackSource
{
    LogFile File { get; }

    /// <summary>Which signals it has: the inputs are counted first.</summary>
    int[] Signals { get; }

    /// <summary>Null if the rows are only counted.</summary>
    TimeColumn? Clock { get; }

    /// <summary>Adds its samples to their tracks. A source that is alone chooses the rows itself, and its time may start again.</summary>
    void Load(Track[] tracks, LogPass pass, bool isAlone);

    ITrackSource WithDates(DateOrder order);
}
