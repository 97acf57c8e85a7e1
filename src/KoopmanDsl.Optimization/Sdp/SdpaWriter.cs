using System.Globalization;

namespace KoopmanDsl.Optimization.Sdp;

/// <summary>Writes the SDPA sparse format in its plainest form, which every solver reads. Numbers read back exactly.</summary>
internal static class SdpaWriter
{
    public static void Write(SdpProblem problem, TextWriter writer)
    {
        CultureInfo invariant = CultureInfo.InvariantCulture;
        Span<SdpEntry> entries = CanonicalEntries.Of(problem);
        writer.Write(string.Create(invariant, $"{problem.Cost.Length}\n{problem.BlockSizes.Count}\n"));
        writer.Write(string.Join(' ', problem.BlockSizes.Select(size => size.ToString(invariant))) + "\n");
        writer.Write(string.Join(' ', problem.Cost.Select(cost => cost.ToString("R", invariant))) + "\n");
        foreach ((int matrix, int block, int row, int column, double value) in entries)
        {
            writer.Write(string.Create(invariant, $"{matrix} {block + 1} {row + 1} {column + 1} {value:R}\n"));
        }
    }
}
