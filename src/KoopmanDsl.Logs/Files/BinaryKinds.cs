using System.Text;

namespace KoopmanDsl.Logs.Files;

/// <summary>Names the binary files that are not read, by their first bytes.</summary>
internal static class BinaryKinds
{
    private const string Export = "Export it as CSV.", Unpack = "Unpack it, or compress it with gzip.";

    private static readonly (string Start, string Kind, string Cure)[] Known =
    [
        ("CDF\u0001", "a NetCDF file of version 3", Export),
        ("TDSm", "a LabVIEW TDMS file", "Export it as .lvm or CSV."),
        ("#ROSBAG", "a ROS bag", "Export its topics with 'rostopic echo -p'."),
        ("\x89MCAP", "an MCAP recording", Export),
        ("SQLite format", "an SQLite database", Export),
        ("ARROW1", "an Arrow file", Export),
        ("\u0080\u0002", "a Python pickle", Export),
        ("\u0080\u0003", "a Python pickle", Export),
        ("\u0080\u0004", "a Python pickle", Export),
        ("\u0080\u0005", "a Python pickle", Export),
        ("MDF     ", "an ASAM MDF file", Export),
        ("ULog\u0001", "a PX4 log", Export),
        (":WFMP", "a Tektronix waveform", Export),
        ("\u000F\u000F:WFM#", "a Tektronix waveform", Export),
        ("AG10", "a Keysight waveform", Export),
        ("RIFF", "a RIFF file, such as WAV", Export),
        ("%PDF-", "a PDF document", "Export the log itself as CSV."),
        ("\x89PNG", "a picture", "Export the log itself as CSV."),
        ("\u00FF\u00D8\u00FF", "a picture", "Export the log itself as CSV."),
        ("7z\u00BC\u00AF", "a 7z archive", Unpack),
        ("Rar!\u001A", "a RAR archive", Unpack),
        ("BZh91AY", "compressed with bzip2", Unpack),
        ("\u00FD7zXZ", "compressed with xz", Unpack),
        ("(\u00B5/\u00FD", "compressed with zstd", Unpack),
        ("\u001F\u008B", "compressed twice", "Unpack it."),
    ];

    public static void RequireNone(LogFile file, ReadOnlySpan<byte> start)
    {
        string text = Encoding.Latin1.GetString(start[..Math.Min(start.Length, 263)]);
        foreach ((string magic, string kind, string cure) in Known.Where(known => text.StartsWith(known.Start, StringComparison.Ordinal)))
        {
            throw Refusal(file, kind, cure);
        }

        if (text.Length == 263 && text.AsSpan(257).StartsWith("ustar") && text[99] == 0)
        {
            throw Refusal(file, "a tar archive", "Unpack it.");
        }
    }

    public static KoopmanException Refusal(LogFile file, string kind, string cure) =>
        new(Fault.UnreadableLog, $"{file.Name} is {kind}. That kind of binary file is not read. {cure}");
}
