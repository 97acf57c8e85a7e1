using KoopmanDsl.Logs;

namespace KoopmanDsl.Identification.Search;

/// <summary>The ways in which a search splits the training rows into those that are fitted and those that are held out.</summary>
internal sealed class Folds
{
    /// <summary>More rows would slow a search more than they would change its ranking.</summary>
    public const int MostRows = 200_000;

    private const int Quarters = 4, PlentyOfRows = 20_000, SwingRows = 256, LongPast = 1000;

    private readonly Recording _recording;
    private readonly int _inputs, _outputs;

    public Folds(DataSet data, CancellationToken cancellation)
    {
        (_recording, _inputs, _outputs) = (new(data, MostRows, cancellation), data.InputCount, data.OutputCount);
        All = _recording.Take(_recording.Episodes);
        Spread = SignalSpread.Of(All, cancellation);

        // Every candidate is judged on the same rows, so the longest delay is the warm-up of all.
        int passed = 0, median = _recording.Episodes.Select(e => e.Rows).Order().FirstOrDefault(rows => 2 * (passed += rows) >= Rows);
        int usual = Math.Min(Rows / Quarters, median);
        LongestDelay = Math.Clamp(Math.Max(Math.Min(usual - 1, 4), usual / 8), 1, 24);
        LongestRun = Math.Max(1, usual - LongestDelay);
        Splits = Rows < PlentyOfRows ? [.. Enumerable.Range(0, Quarters).Select(Quarter)] : [Quarter(Quarters - 1), .. LargestSwings()];
    }

    public DataSet All { get; }

    public SignalSpread Spread { get; }

    public int Rows => _recording.Rows;

    public bool IsTruncated => _recording.IsTruncated;

    public int LongestDelay { get; }

    /// <summary>The steps of a usual held-out run.</summary>
    public int LongestRun { get; }

    public IReadOnlyList<Split> Splits { get; }

    /// <summary>The fewest windows that any split is fitted to.</summary>
    public long Windows(int delay) =>
        Splits.Min(split => split.Fitted.Read().Sum(c => Math.Max(0L, (c.Outputs.Length / _outputs) - delay)));

    /// <summary>Each held-out stretch with a longer past, for a window that remembers more, and the row at which its run starts.</summary>
    /// <remarks>
    /// That is every candidate's row, except at the start of an episode, where a long dead time needs more rows before it.
    /// </remarks>
    public IEnumerable<(DataSet Data, int Warmup)> HeldOutRuns(int split, int leastWarmup) =>
        from stretch in Splits[split].Stretches
        let start = Math.Max(stretch.First, stretch.EpisodeStart + Math.Max(LongestDelay, leastWarmup))
        select (_recording.Take([stretch], LongPast), start - Math.Max(stretch.EpisodeStart, stretch.First - LongPast));

    /// <summary>Works on the splits side by side. Unlike a parallel loop, it throws what the work threw.</summary>
    public T[] ForEachSplit<T>(Func<int, T> work, CancellationToken cancellation) =>
        Task.WhenAll(Enumerable.Range(0, Splits.Count).Select(split => Task.Run(() => work(split), cancellation))).GetAwaiter().GetResult();

    private Split Quarter(int quarter) =>
        Divide(_recording.Pieces(Rows / Quarters), piece => (piece.First + piece.End) * Quarters / (2 * Rows + 1) == quarter);

    // In a long log the last quarter is like the rest, and says nothing of how a polynomial behaves beyond the data. So the swings
    // past two thirds of the largest are held out too, unless the calm rows are few or too quiet to learn from.
    private IEnumerable<Split> LargestSwings()
    {
        double Reach(SignalSpread spread, int signal) =>
            Math.Max(spread[signal].Max - Spread[signal].Mean, Spread[signal].Mean - spread[signal].Min);
        bool IsLarge(SignalSpread spread) => Enumerable.Range(_inputs, _outputs).Any(i => 3 * Reach(spread, i) > 2 * Reach(Spread, i));

        Split split = Divide(_recording.Pieces(SwingRows), piece => IsLarge(SignalSpread.Of(_recording.Take([piece]), default)));
        SignalSpread left = SignalSpread.Of(split.Fitted, default);
        bool isRich = Enumerable.Range(0, _inputs + _outputs).All(i => left[i].Deviation >= Spread[i].Deviation / 2);
        return left[0].Count >= Rows / Quarters && isRich ? [split] : [];
    }

    private Split Divide(IEnumerable<Stretch> pieces, Func<Stretch, bool> isHeldOut)
    {
        ILookup<bool, Stretch> sides = pieces.ToLookup(isHeldOut);
        return new(_recording.Take(sides[false]), _recording.Take(sides[true], lead: LongestDelay), Recording.Joined(sides[true]));
    }

    /// <param name="Fitted">The rows that are fitted.</param>
    /// <param name="HeldOut">The others, each stretch after the rows that fill the longest window.</param>
    /// <param name="Stretches">Where those stretches are.</param>
    internal sealed record Split(DataSet Fitted, DataSet HeldOut, IReadOnlyList<Stretch> Stretches);
}
