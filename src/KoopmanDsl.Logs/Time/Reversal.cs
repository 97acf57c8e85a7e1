using KoopmanDsl.Logs.Episodes;

namespace KoopmanDsl.Logs.Time;

/// <summary>Turns round a log whose newest row comes first.</summary>
internal static class Reversal
{
    public static IEnumerable<RowBlock> Of(IEnumerable<RowBlock> blocks, RowBlock turned)
    {
        using var spool = new Spool(turned.Signals + 3);
        double[] record = new double[turned.Signals + 3];
        foreach (RowBlock block in blocks)
        {
            for (int row = 0; row < block.Count; row++)
            {
                (record[0], record[1], record[2]) = (block[row].Time, block[row].Line, block[row].Starts ? 1 : 0);
                block.Values(row).CopyTo(record.AsSpan(3));
                spool.Add(record);
            }
        }

        // A row that started an episode now ends one.
        bool starts = true;
        foreach (ReadOnlyMemory<double> stored in spool.Read(backwards: true))
        {
            stored.Span[3..].CopyTo(turned.Add(new(stored.Span[0], (long)stored.Span[1], starts)));
            starts = stored.Span[2] > 0;
            if (turned.Count == RowBlock.Capacity)
            {
                yield return turned;
                turned.Count = 0;
            }
        }

        yield return turned;
    }
}
