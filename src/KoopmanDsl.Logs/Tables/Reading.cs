namespace KoopmanDsl.Logs.Tables;

/// <summary>The values that stand for no reading while a log is read. None of them reaches a data set.</summary>
internal static class Reading
{
    /// <summary>Nothing was written. In a log of several rates that is no fault.</summary>
    public const double Absent = double.NaN;

    /// <summary>The log says that the reading failed.</summary>
    public const double Bad = double.PositiveInfinity;

    /// <summary>The user has asked for it to be left out, or an episode ends here. It needs no warning.</summary>
    public const double LeftOut = double.NegativeInfinity;
}
