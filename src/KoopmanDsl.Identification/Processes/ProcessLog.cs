using KoopmanDsl.Identification.Compact;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Logs;
using KoopmanDsl.Model.Processes;

namespace KoopmanDsl.Identification.Processes;

/// <summary>A data set in memory, signal by signal. Of a very long one it keeps stretches that are spread over all of it.</summary>
/// <remarks>Where the inputs before an episode are declared, it begins with one more row, which has those and the first readings.</remarks>
/// <param name="Columns">The inputs, the disturbances, then the outputs, in the user's units.</param>
/// <param name="Episodes">The rows of each unbroken run.</param>
internal sealed record ProcessLog(double[][] Columns, IReadOnlyList<(int Start, int Length)> Episodes)
{
    private const int MostValues = 400_000;

    private const int Stretches = 4;

    /// <summary>The inputs whose values before each episode were declared.</summary>
    private IReadOnlySet<int> Declared { get; init; } = new HashSet<int>();

    public int Rows => Columns[0].Length;

    /// <summary>The length of the episode in which the median row lies.</summary>
    public int TypicalEpisode
    {
        get
        {
            int rows = 0;
            return Episodes.Select(episode => episode.Length).Order().FirstOrDefault(length => 2 * (rows += length) >= Rows);
        }
    }

    /// <exception cref="KoopmanException">The data do not have the lifting's signals.</exception>
    public static ProcessLog Read(LiftingSpec lifting, DataSet data, CancellationToken cancellation)
    {
        (int drivers, int outputs) = (lifting.Inputs.Count + lifting.Disturbances.Count, lifting.Outputs.Count);
        data.RequireSignals(drivers, outputs);
        long total = 0, row = 0;
        foreach (Chunk chunk in data.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            total += chunk.Outputs.Length / outputs;
        }

        long period = (total / Stretches) + 1, kept = MostValues / (drivers + outputs) / Stretches;
        List<double>[] columns = [.. Enumerable.Range(0, drivers + outputs).Select(_ => new List<double>())];
        (List<int> starts, List<int?> missed) = ([], []);
        HashSet<int> declared = [];
        bool isBroken = true;
        foreach (Chunk chunk in data.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            isBroken |= chunk.StartsEpisode;
            for (int k = 0; k < chunk.Outputs.Length / outputs; k++, row++)
            {
                bool isKept = row % period < kept;
                if (isKept && isBroken)
                {
                    starts.Add(columns[0].Count);
                    missed.Add(k == 0 && row % period > 0 ? chunk.Missed : null);
                    for (int i = 0; k == 0 && chunk.Before is { } before && i < columns.Length; i++)
                    {
                        double? rested = i < drivers ? before[i] : null;
                        columns[i].Add(rested ?? Value(chunk, 0, i));
                        declared.UnionWith(rested is null ? [] : [i]);
                    }
                }

                isBroken = !isKept;
                for (int i = 0; isKept && i < columns.Length; i++)
                {
                    columns[i].Add(Value(chunk, k, i));
                }
            }
        }

        (int, int)[] episodes = [.. starts.Zip(starts.Skip(1).Append(columns[0].Count), (start, end) => (start, end - start))];
        ProcessLog log = new([.. columns.Select(column => column.ToArray())], episodes) { Declared = declared };
        return lifting.Automatic ? ShortGaps.Bridged(log, drivers, missed).WithoutSpikes(drivers) : log;

        double Value(Chunk chunk, int k, int i) =>
            i < drivers ? chunk.Inputs.Span[(k * drivers) + i] : chunk.Outputs.Span[(k * outputs) + i - drivers];
    }

    /// <summary>Whether the value of an input before each episode was declared.</summary>
    public bool KnowsBefore(int input) => Declared.Contains(input);

    /// <summary>Gives every signal's value at a row.</summary>
    public void ReadRow(int row, Span<double> values)
    {
        for (int signal = 0; signal < Columns.Length; signal++)
        {
            values[signal] = Columns[signal][row];
        }
    }

    /// <summary>How far a signal moves in all, from each of these rows to the next.</summary>
    public double Travel(int signal, IEnumerable<int> rows) => rows.Sum(row => Math.Abs(Columns[signal][row + 1] - Columns[signal][row]));

    /// <summary>About so many rows, in a few stretches that are spread over the log.</summary>
    public ProcessLog Shortened(int most)
    {
        (int period, int kept, int start) = ((Rows / Stretches) + 1, most / Stretches, 0);
        (int From, int Length)[] parts = [.. from episode in Episodes
                                             from stretch in Enumerable.Range(0, Stretches)
                                             let first = Math.Max(episode.Start, stretch * period)
                                             let end = Math.Min(episode.Start + episode.Length, (stretch * period) + kept)
                                             where end > first
                                             select (first, end - first)];
        return Rows <= most ? this : new(
            [.. Columns.Select(column => parts.SelectMany(part => column.Skip(part.From).Take(part.Length)).ToArray())],
            [.. parts.Select(part => ((start += part.Length) - part.Length, part.Length))])
        { Declared = Declared };
    }

    /// <summary>A centre and a scale that bring a signal to about ±1.</summary>
    public WindowSignal Scaling(int signal)
    {
        (double low, double high) = (Columns[signal].Min(), Columns[signal].Max());
        double half = (high / 2) - (low / 2), scale = half > 1e-300 ? Math.ScaleB(1, (int)Math.Round(Math.Log2(half))) : 1;
        return new(half > 1e-300 ? Math.Round(((low / 2) + (high / 2)) / (scale / 8)) * (scale / 8) : low, scale);
    }

    /// <summary>At most so many rows that have a successor, and enough rows before them to fill the window.</summary>
    /// <param name="delay">The window's length.</param>
    /// <param name="deadTime">That of its longest delay line.</param>
    /// <param name="memory">The samples in which its filter forgets that it started at rest. It gets a sixth of an episode at most.</param>
    /// <param name="most">The most rows.</param>
    public int[] UsableRows(int delay, int deadTime, int memory, int most)
    {
        int[] all = [.. Episodes.SelectMany(episode =>
        {
            int skipped = deadTime + Math.Max(delay - 1, Math.Min(episode.Length / ProcessThresholds.SkippedShare, memory));
            return Enumerable.Range(episode.Start + skipped, Math.Max(episode.Length - skipped - 1, 0));
        })];

        // A fixed stride could fall in step with a periodic input, and see only one phase of it.
        var random = new SeededRandom(1);
        return all.Length <= most
            ? all
            : [.. Enumerable.Range(0, most).Select(i => all[(int)(random.Uniform(i, i + 0.999) * all.Length / most)])];
    }

    private ProcessLog WithoutSpikes(int drivers) =>
        this with { Columns = [.. Columns.Select((column, signal) => signal < drivers ? column : Spikes.Removed(column, Episodes))] };
}
