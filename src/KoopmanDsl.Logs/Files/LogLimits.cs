namespace KoopmanDsl.Logs.Files;

/// <summary>The sizes past which a log is refused.</summary>
internal static class LogLimits
{
    public const int LineLength = 1_000_000;

    /// <summary>As many as a spreadsheet has.</summary>
    public const int Columns = 16_384;

    /// <summary>The rows from which a table's layout is worked out.</summary>
    public const int HeadRows = 500;

    /// <summary>The rows at the top of a file that are searched for its header and its first sample.</summary>
    public const int PreambleRows = 10_000;

    /// <summary>The unpacked bytes of a workbook's parts that are held in memory, which is all but its sheets.</summary>
    public const long WorkbookTables = 256 << 20;

    /// <summary>The unpacked bytes of a chunk of HDF5, or of one column of a Parquet row group. Each is held in memory.</summary>
    public const long Block = 256 << 20;

    /// <summary>What any compressed file may unpack to, in bytes.</summary>
    public const long FreelyUnpacked = 64 << 20;

    /// <summary>Beyond that, the most unpacked bytes for a packed one. Logs reach about 20, and a run of one value 1,000.</summary>
    public const int UnpackingRatio = 200;

    /// <summary>What no compressed file may unpack to more than, in bytes.</summary>
    public const long Unpacked = 4L << 30;

    /// <summary>The largest <c>Every</c>, whose filter is held in memory.</summary>
    public const int Every = 100_000;
}
