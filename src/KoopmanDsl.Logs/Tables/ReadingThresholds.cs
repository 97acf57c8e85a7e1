namespace KoopmanDsl.Logs.Tables;

/// <summary>The thresholds by which samples are told from the rest of a table, each with its reason.</summary>
internal static class ReadingThresholds
{
    public const double TextPenalty = 0.5; // In numbers: a wrong separator leaves text, but a few bad cells must not decide.
    public const int MostUnitRows = 3; // Loggers write a unit, a range and a channel at most.
    public const double Usually = 0.8; // Of the rows at the top: what so many have is the table's shape.
    public const int NewWidthRows = 20; // So many short rows in a row are the table's new width: one of its last columns has ended.
    public const int FewestToJudge = 5; // The mean of fewer rows may be a sample by chance.
    public const double ShownDigits = 1e-3, LoneDigits = 1e-7; // A row this near is a statistic. One signal alone could be so by chance,
    public const double ZeroMean = 1e-9; // and so could a mean of 0 at rest, as a share of the deviation.
}
