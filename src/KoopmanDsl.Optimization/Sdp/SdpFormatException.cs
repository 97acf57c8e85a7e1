namespace KoopmanDsl.Optimization.Sdp;

/// <summary>A file that is not in the SDPA sparse format. The message names the file, the line and the cause.</summary>
internal sealed class SdpFormatException(string file, int line, string cause) : Exception($"{file}, line {line}: {cause}")
{
    /// <summary>Counts from 1.</summary>
    public int Line { get; } = line;
}
