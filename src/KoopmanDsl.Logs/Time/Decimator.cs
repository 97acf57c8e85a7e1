using KoopmanDsl.Logs.Episodes;
using KoopmanDsl.Logs.Flaws;

namespace KoopmanDsl.Logs.Time;

/// <summary>Keeps one sample in so many. Its outputs are the mean over a step around it, and its inputs the mean until the next.</summary>
/// <remarks>
/// The mean has no delay, and blocks just the frequencies that would alias to a constant. The sums are plain and in a fixed
/// order, so that the data's hash is the same on every machine.
/// </remarks>
internal static class Decimator
{
    public static IEnumerable<RowBlock> Of(IEnumerable<RowBlock> blocks, int every)
    {
        using IEnumerator<RowBlock> rest = blocks.GetEnumerator();
        if (!rest.MoveNext())
        {
            yield break;
        }

        // A filter across rows that only repeat a reading would blur samples that are exact.
        int repeats = RepeatedRows.Usual(rest.Current) is > 1 and var usual && every % usual == 0 ? usual : 1;
        IEnumerable<RowBlock> All()
        {
            do
            {
                yield return rest.Current;
            }
            while (rest.MoveNext());
        }

        IEnumerable<RowBlock> distinct = repeats > 1 ? Reduce(All(), (rows, isLast, kept) => Unrepeat(rows, isLast, kept, repeats)) : All();
        int stride = every / repeats;
        foreach (RowBlock block in stride > 1 ? Reduce(distinct, (rows, isLast, kept) => Filter(rows, isLast, kept, stride)) : distinct)
        {
            yield return block;
        }
    }

    // The step turns what it can of an episode's pending rows into samples, and returns how many rows it no longer needs.
    private static IEnumerable<RowBlock> Reduce(IEnumerable<RowBlock> blocks, Func<RowBlock, bool, RowBlock, int> step)
    {
        (RowBlock? pending, RowBlock? kept) = (null, null);
        foreach (RowBlock block in blocks)
        {
            (pending, kept) = (pending ?? block.EmptyCopy(), kept ?? block.EmptyCopy());
            for (int row = 0; row < block.Count; pending.Add(block, row++))
            {
                if (block[row].Starts)
                {
                    step(pending, true, kept);
                    pending.Count = 0;
                }
            }

            pending.DropBefore(step(pending, false, kept));
            yield return kept;
            kept.Count = 0;
        }

        if (pending is not null)
        {
            step(pending, true, kept!);
            yield return kept!;
        }
    }

    private static int Filter(RowBlock rows, bool isLast, RowBlock kept, int stride)
    {
        int half = stride / 2, first = 0;
        for (; first + half + stride <= rows.Count; first += stride)
        {
            Span<double> values = Keep(rows, first + half, stride, kept, rows[first].Starts);
            for (int signal = rows.Inputs; signal < values.Length; signal++)
            {
                // An even stride has a row more, and its two ends count half.
                double centre = values[signal], excess = 0;
                for (int row = 0; row <= 2 * half; row++)
                {
                    excess += (rows.Values(first + row)[signal] - centre) * (stride % 2 == 0 && row % stride == 0 ? 0.5 : 1);
                }

                values[signal] = centre + (excess / stride);
            }
        }

        return isLast ? rows.Count : first;
    }

    // A run of one reading gives a sample for each so many rows. The logger's clock and the sensor's need not be in step.
    private static int Unrepeat(RowBlock rows, bool isLast, RowBlock kept, int repeats)
    {
        int first = 0;
        while (first < rows.Count && (isLast || first + (2 * repeats) <= rows.Count))
        {
            int end = first + 1;
            while (end < Math.Min(rows.Count, first + (2 * repeats)) && RepeatedRows.Repeats(rows, end))
            {
                end++;
            }

            int length = 2 * (end - first) > 3 * repeats ? repeats : end - first;
            Keep(rows, first, length, kept, rows[first].Starts);
            first += length;
        }

        return first;
    }

    // Adds a row, with the means of its inputs over so many rows.
    private static Span<double> Keep(RowBlock rows, int first, int length, RowBlock kept, bool starts)
    {
        Span<double> values = kept.Add(rows, first);
        kept[kept.Count - 1].Starts = starts;
        for (int signal = 0; signal < rows.Inputs; signal++)
        {
            double excess = 0;
            for (int row = first; row < first + length; row++)
            {
                excess += rows.Values(row)[signal] - values[signal];
            }

            values[signal] += excess / length;
        }

        return values;
    }
}
