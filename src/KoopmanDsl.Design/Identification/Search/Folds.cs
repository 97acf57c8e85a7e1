using KoopmanDsl.CompilerServices;

namespace KoopmanDsl.Design;

/// <summary>The ways in which a search splits the training rows into those that are fitted and those that are held out.</summary>
internal sealed class Folds
{
    /// <summary>More rows would slow a search more than they would change its ranking.</summary>
    public const int MostRows = 200_000;

    private const int Quarters = 4, PlentyOfRows = 20_000, SwingRows = 256;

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

    public IReadOnlyList<(DataSet Fitted, DataSet HeldOut)> Splits { get; }

    /// <summary>The fewest windows that any split is fitted to.</summary>
    public long Windows(int delay) =>
        Splits.Min(split => split.Fitted.Read().Sum(c => Math.Max(0L, (c.Outputs.Length / _outputs) - delay)));

    private (DataSet Fitted, DataSet HeldOut) Quarter(int quarter) =>
        Split(_recording.Pieces(Rows / Quarters), piece => (piece.First + piece.End) * Quarters / (2 * Rows + 1) == quarter);

    // In a long log the last quarter is like the rest, and says nothing of how a polynomial behaves beyond the data. So the swings
    // past two thirds of the largest are held out too, unless the calm rows are few or too quiet to learn from.
    private IEnumerable<(DataSet Fitted, DataSet HeldOut)> LargestSwings()
    {
        double Reach(SignalSpread spread, int signal) =>
            Math.Max(spread[signal].Max - Spread[signal].Mean, Spread[signal].Mean - spread[signal].Min);
        bool IsLarge(SignalSpread spread) => Enumerable.Range(_inputs, _outputs).Any(i => 3 * Reach(spread, i) > 2 * Reach(Spread, i));

        (DataSet calm, DataSet large) =
            Split(_recording.Pieces(SwingRows), piece => IsLarge(SignalSpread.Of(_recording.Take([piece]), default)));
        SignalSpread left = SignalSpread.Of(calm, default);
        bool isRich = Enumerable.Range(0, _inputs + _outputs).All(i => left[i].Deviation >= Spread[i].Deviation / 2);
        return left[0].Count >= Rows / Quarters && isRich ? [(calm, large)] : [];
    }

    private (DataSet Fitted, DataSet HeldOut) Split(IEnumerable<Stretch> pieces, Func<Stretch, bool> isHeldOut)
    {
        ILookup<bool, Stretch> sides = pieces.ToLookup(isHeldOut);
        return (_recording.Take(sides[false]), _recording.Take(sides[true], lead: LongestDelay));
    }
}
