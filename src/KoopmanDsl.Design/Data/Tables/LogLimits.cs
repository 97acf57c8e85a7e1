namespace KoopmanDsl.Design;

/// <summary>The sizes past which a log is refused.</summary>
internal static class LogLimits
{
    public const int LineLength = 1_000_000;

    /// <summary>As many as a spreadsheet has.</summary>
    public const int Columns = 16_384;

    /// <summary>The rows at the top of a file that are searched for its header and its first sample.</summary>
    public const int HeadRows = 500;

    /// <summary>The unpacked bytes of a workbook's parts that are held in memory, which is all but its sheets.</summary>
    public const long WorkbookTables = 256 << 20;
}
