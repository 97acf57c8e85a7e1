using KoopmanDsl.Logs.Arrays;
using KoopmanDsl.Logs.Files;

namespace KoopmanDsl.Logs.Tables;

/// <summary>The formats whose libraries are too heavy for an app. The tool installs their readers when it starts.</summary>
internal abstract class ToolFormats
{
    public static ToolFormats? Installed { get; set; }

    /// <summary>The installed readers, for a file of this kind.</summary>
    public static ToolFormats For(LogFile file, string kind) => Installed ?? throw new KoopmanException(
        Fault.UnreadableLog,
        $"{file.Name} is {kind} file, which the build and the koopman tool read, but a running app does not. "
        + "Save it as CSV, or give its numbers to DataSet.FromEpisodes.");

    /// <summary>HDF5's signature may follow a block of the writer's own, of 512 bytes or a power of two times that.</summary>
    public static bool IsHdf5(byte[] start) => Enumerable.Range(0, 7).Select(power => 512 << power).Prepend(0)
        .Any(offset => start.AsSpan(Math.Min(offset, start.Length)) is [0x89, (byte)'H', (byte)'D', (byte)'F', ..]);

    /// <summary>A text whose first title is PAR1 goes on with a printable character.</summary>
    public static bool IsParquet(ReadOnlySpan<byte> start) => start.StartsWith("PAR1"u8) && start[4..] is [< 9 or (> 13 and < 32), ..];

    public abstract TableFormat Parquet(LogFile file);

    public abstract IEnumerable<ArrayColumn> Hdf5(LogFile file, bool isMatlab);
}
