namespace KoopmanDsl.Optimization.Fitting;

/// <summary>A least-squares problem that takes its rows one at a time, in memory that does not grow with them.</summary>
/// <remarks>
/// Batches of rows are dealt in turn to a fixed number of lanes, each of which folds them into a triangle of its own.
/// So the threads decide only when the arithmetic happens, and the result is the same for any number of them.
/// </remarks>
internal sealed class LeastSquares
{
    // Past this width a triangle takes tens of megabytes.
    private const int WidestForAllLanes = 1500;

    private readonly int _columns;
    private readonly int _targets;
    private readonly RowAbsorber?[] _lanes;
    private readonly Task[] _pending;
    private readonly double[] _row;
    private RowAbsorber _current;
    private int _lane;

    public LeastSquares(int columns, int targets)
    {
        (_columns, _targets) = (columns, targets);
        _row = new double[RowAbsorber.Padded(columns + targets)];
        _lanes = new RowAbsorber?[_row.Length <= WidestForAllLanes ? 4 : 2];
        _pending = [.. _lanes.Select(_ => Task.CompletedTask)];
        _lanes[0] = _current = new RowAbsorber(_row.Length);
    }

    public long Rows { get; private set; }

    public void Add(ReadOnlySpan<double> regressors, ReadOnlySpan<double> targets)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(regressors.Length, _columns);
        ArgumentOutOfRangeException.ThrowIfNotEqual(targets.Length, _targets);
        regressors.CopyTo(_row);
        targets.CopyTo(_row.AsSpan(_columns));
        Rows++;
        _current.Add(_row);
        if (_current.IsFull)
        {
            _pending[_lane] = Task.Run(_current.Absorb);
            _lane = (_lane + 1) % _lanes.Length;
            _pending[_lane].Wait();
            _current = _lanes[_lane] ??= new RowAbsorber(_row.Length);
        }
    }

    /// <summary>The factor of the rows so far: the regressors' columns, then the targets'. More rows may follow.</summary>
    public TriangularFactor Factor()
    {
        _current.Absorb();
        Task.WaitAll(_pending);
        RowAbsorber first = _lanes[0]!;
        for (int lane = 1; lane < _lanes.Length; lane++)
        {
            _lanes[lane]?.MoveInto(first);
            _lanes[lane] = null;
        }

        (_lane, _current) = (0, first);
        return new([.. Enumerable.Range(0, _columns + _targets).Select(first.Column)], Rows);
    }

    /// <inheritdoc cref="Regression.Solve"/>
    public LeastSquaresSolution Solve(double ridge = 0) =>
        new Regression(Factor(), [.. Enumerable.Range(0, _columns)]).Solve([.. Enumerable.Range(_columns, _targets)], ridge);
}
