using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Logs;
using KoopmanDsl.Logs.Episodes;

namespace KoopmanDsl.Identification.Diagnosis;

/// <summary>
/// Names the few rows whose errors are far above all others. A bound must cover every row, so they alone can fail a design.
/// </summary>
internal static class Culprits
{
    private const int MostPlaces = 8;

    /// <summary>The sentences that name them and say how to leave them out, or null if no few rows stand out.</summary>
    /// <param name="data">The data.</param>
    /// <param name="lifting">The window that the errors belong to.</param>
    /// <param name="errors">For each window in turn, the size of the error and the output that has it.</param>
    public static string? Describe(DataSet data, LiftingSpec lifting, (double Size, int Output)[] errors)
    {
        // A bad reading spoils its own prediction, and those of the windows that hold it.
        int delay = lifting.Layout().OutputDelay, few = Math.Min(MostPlaces * (delay + 1), errors.Length / 25);
        double[] sizes = [.. errors.Select(error => error.Size).OrderDescending()];
        double threshold = few == 0 ? double.PositiveInfinity : Math.Max(5 * sizes[few], sizes[0] / 10);
        List<(Row First, Row Last)> culprits = [];
        using IEnumerator<Row> rows = PredictedRows(data, delay, errors).GetEnumerator();
        for (int window = 0; window < errors.Length && sizes[0] > threshold && rows.MoveNext(); window++)
        {
            if (errors[window].Size > threshold && culprits is [.., var (first, last)] && rows.Current.Index <= last.Index + delay + 1)
            {
                culprits[^1] = (first, rows.Current);
            }
            else if (errors[window].Size > threshold)
            {
                culprits.Add((rows.Current, rows.Current));
            }
        }

        if (culprits.Count is 0 or > MostPlaces)
        {
            return null;
        }

        (Place First, long Last)[] lines = [.. culprits.Where(c => c.First.Place is not null).Select(c => Lines(c.First, c.Last, delay))];
        string places =
            string.Join("; ", culprits.Select(c => c.First.Place?.ToString() ?? Invariant($"sample {c.First.Index}, counted from 0")));
        return Invariant($"The model errs by up to {sizes[0]:G3} at {places}, ")
            + Invariant($"and by no more than {sizes.First(size => size <= threshold):G3} ")
            + "anywhere else, but the bound must cover every row. If these are faults of the log, "
            + (lines.Length == culprits.Count ? $"{data.SkipAdvice(lines)}." : "leave them out, and end the episode there.");
    }

    // The errors that follow a bad reading for the length of the window are its echo.
    private static (Place First, long Last) Lines(Row first, Row last, int delay) =>
        (first.Place!.Value, (last.Index > first.Index + delay && last.Place?.File == first.Place?.File ? last : first).Place!.Value.Line);

    private static IEnumerable<Row> PredictedRows(DataSet data, int delay, (double Size, int Output)[] errors)
    {
        (long index, long age, int window) = (0, 0, 0);
        foreach (Chunk chunk in data.Read())
        {
            age = chunk.StartsEpisode ? 0 : age;
            for (int row = 0; row < chunk.Outputs.Length / data.OutputCount && window < errors.Length; row++, index++)
            {
                if (age++ >= delay)
                {
                    yield return new(index, chunk.PlaceOf(row, errors[window++].Output));
                }
            }
        }
    }

    private readonly record struct Row(long Index, Place? Place);
}
