namespace KoopmanDsl.Logs.Tables;

/// <summary>What a row below the header is.</summary>
internal enum RowKind
{
    Sample,

    /// <summary>A sample with a value missing.</summary>
    Gap,

    /// <summary>A sample that cannot be read.</summary>
    Faulty,

    /// <summary>A blank line or a comment.</summary>
    Ignored,

    /// <summary>Separators with nothing between them.</summary>
    EmptyCells,

    /// <summary>The header or a line from above it again, as where two logs were joined.</summary>
    Header,

    /// <summary>No number where the signals are: a footer, or a fault if samples follow.</summary>
    Text,

    /// <summary>A row of statistics, such as a total or a maximum.</summary>
    Summary,
}
