using KoopmanDsl.Logs.Files;

namespace KoopmanDsl.Logs.Episodes;

/// <summary>A line of a log, counted from 1.</summary>
internal readonly record struct Place(LogFile File, long Line)
{
    public override string ToString() => File.At(Line);
}
