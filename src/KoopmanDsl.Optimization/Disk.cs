namespace KoopmanDsl.Optimization;

/// <summary>Tells a file system's refusal from a defect, and puts it in words.</summary>
internal static class Disk
{
    // ENOSPC, then EDQUOT on Linux and on macOS, then Windows's two errors for a full disk.
    private static readonly int[] FullCodes = [28, 122, 69, unchecked((int)0x80070070), unchecked((int)0x80070027)];

    public static bool IsFault(Exception fault) => fault is IOException or UnauthorizedAccessException || IsPastSizeLimit(fault);

    public static bool IsOutOfRoom(Exception fault) => IsFull(fault) || IsPastSizeLimit(fault);

    /// <summary>The cause and its cure, with no full stop at the end.</summary>
    public static string Reason(Exception fault) => fault switch
    {
        _ when IsPastSizeLimit(fault) => "the limit on a file's size is reached. Raise it (ulimit -f), or write to another disk",
        _ when IsFull(fault) => "the disk is full. Make room on it, or write to another",
        _ => fault.Message.TrimEnd('.'),
    };

    /// <summary>Runs code that writes a file.</summary>
    /// <exception cref="IOException">It failed. The message names the file, the cause and the cure.</exception>
    public static void Write(string path, Action write)
    {
        try
        {
            write();
        }
        catch (Exception fault) when (IsFault(fault))
        {
            throw new IOException($"'{path}' cannot be written: {Reason(fault)}.", fault);
        }
    }

    private static bool IsFull(Exception fault) => fault is IOException && FullCodes.Contains(fault.HResult);

    // .NET reports EFBIG as an argument that is out of range.
    private static bool IsPastSizeLimit(Exception fault) =>
        fault is ArgumentOutOfRangeException { ParamName: "value" } && fault.Message.Contains("file system", StringComparison.Ordinal);
}
