namespace KoopmanDsl.Cli.Terminal;

/// <summary>What the process returns.</summary>
internal static class ExitCode
{
    public const int Success = 0;

    /// <summary>The command failed, or its verdict is negative.</summary>
    public const int Failure = 1;

    /// <summary>The command line is wrong.</summary>
    public const int Usage = 2;

    /// <summary>128 + SIGINT, as shells report Ctrl+C.</summary>
    public const int Cancelled = 130;
}
