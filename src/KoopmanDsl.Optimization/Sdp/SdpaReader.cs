using System.Runtime.CompilerServices;
using KoopmanDsl.Optimization.Sdp.Sdpa;

namespace KoopmanDsl.Optimization.Sdp;

/// <summary>Reads the SDPA sparse format. Memory grows with the numbers that a file holds, never with the sizes that it declares.</summary>
internal static class SdpaReader
{
    private const string DecimalAdvice = "Decimals need a point, not a comma.";

    /// <summary>The most that a number of the header, and an entry with its key, take while their collections double.</summary>
    private const double BytesPerNumber = 32, BytesPerEntry = 240;

    /// <exception cref="SdpFormatException">The file is not in that format.</exception>
    /// <exception cref="SdpTooLargeException">It is too large for the memory.</exception>
    public static SdpProblem Read(string path)
    {
        using FileStream stream = File.OpenRead(path);
        return Read(stream, path);
    }

    /// <summary>Reads a stream, which errors call <paramref name="file"/>, in so many bytes or in all there are.</summary>
    public static SdpProblem Read(Stream stream, string file, double? memory = null)
    {
        var text = new SdpaText(stream, file, memory ?? SdpMemory.AvailableBytes);
        var scanner = new SdpaScanner(text, file);
        int variables = ReadCount(ref scanner, "the number of variables");
        int blocks = ReadCount(ref scanner, "the number of blocks");

        List<int> sizes = [];
        while (sizes.Count < blocks)
        {
            Continue(ref scanner, sizes.Count, blocks, "block sizes");
            text.RequireRoom(BytesPerNumber * sizes.Count);
            int size = scanner.Integer("a block size", -int.MaxValue, int.MaxValue);
            sizes.Add(size != 0 ? size : throw scanner.Fault("a block size is 0."));
        }

        EndList(ref scanner, blocks, "block sizes");
        List<double> cost = [];
        while (cost.Count < variables)
        {
            Continue(ref scanner, cost.Count, variables, "costs");
            text.RequireRoom(BytesPerNumber * (blocks + cost.Count));
            cost.Add(scanner.Number("a cost"));
        }

        EndList(ref scanner, variables, "costs");
        return new SdpProblem(sizes, [.. cost], ReadEntries(ref scanner, text, variables, sizes));
    }

    private static int ReadCount(ref SdpaScanner scanner, string meaning)
    {
        int count = scanner.NextLine()
            ? scanner.Integer(meaning, 1, int.MaxValue)
            : throw scanner.Fault($"the file ends before {meaning}.");
        return scanner.AtNumber ? throw scanner.Fault($"{meaning} must be the only number on its line.") : count;
    }

    /// <summary>A list starts on a line of its own, and may run over several.</summary>
    private static void Continue(ref SdpaScanner scanner, int found, int declared, string items)
    {
        if ((found == 0 || scanner.AtLineEnd) && !scanner.NextLine())
        {
            throw scanner.Fault($"the file ends after {found} of the {declared} {items}.");
        }
    }

    private static void EndList(ref SdpaScanner scanner, int declared, string items)
    {
        if (scanner.AtNumber)
        {
            throw scanner.Fault($"the {items} do not end after the {declared} that the header declares. Check that count. {DecimalAdvice}");
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<SdpEntry> ReadEntries(ref SdpaScanner scanner, SdpaText text, int variables, List<int> sizes)
    {
        List<SdpEntry> entries = [];
        Dictionary<(int Matrix, int Block, int Row, int Column), (int Line, double Value)> seen = [];
        while (scanner.NextLine())
        {
            text.RequireRoom((BytesPerNumber * ((double)variables + sizes.Count)) + (BytesPerEntry * seen.Count));
            int matrix = scanner.Integer("an entry's matrix", 0, variables);
            int block = scanner.Integer("an entry's block", 1, sizes.Count) - 1;
            int row = scanner.Integer("an entry's row", 1, Math.Abs(sizes[block])) - 1;
            int column = scanner.Integer("an entry's column", 1, Math.Abs(sizes[block])) - 1;
            double value = scanner.Number("an entry's value");
            if (!scanner.AtLineEnd && !scanner.AtDash)
            {
                throw scanner.Fault($"an entry is five numbers (matrix, block, row, column, value), but more follows. {DecimalAdvice}");
            }

            if (sizes[block] < 0 && row != column)
            {
                throw scanner.Fault("the entry lies off the diagonal of a diagonal block. Give the block a positive size.");
            }

            // Some solvers add repeated entries and others keep the last, so only a matching mirror image has one meaning.
            bool mirrored = seen.TryGetValue((matrix, block, column, row), out var mirror);
            if (!seen.TryAdd((matrix, block, row, column), (scanner.Line, value)))
            {
                throw scanner.Fault($"the entry was already given on line {seen[(matrix, block, row, column)].Line}. Keep one of them.");
            }

            if (!mirrored)
            {
                entries.Add(new SdpEntry(matrix, block, row, column, value));
            }
            else if (mirror.Value != value)
            {
                throw scanner.Fault($"the entry differs from its mirror image on line {mirror.Line}. Give one triangle only.");
            }
        }

        return entries.Count > 0 ? entries : throw scanner.Fault("the file ends before its first entry.");
    }
}
