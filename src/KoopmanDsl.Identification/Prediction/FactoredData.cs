using System.Runtime.CompilerServices;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Logs;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Optimization.Fitting;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Identification.Prediction;

/// <summary>
/// One pass over the data, reduced to a triangular factor. Its columns are the regressors, a constant, and the rest of Ψ⁺.
/// </summary>
/// <remarks>Most entries of Ψ⁺ are a regressor under another name, because the window only shifts. They need no column.</remarks>
internal sealed class FactoredData
{
    private readonly WindowLayout _layout;
    private readonly int _monomials;
    private readonly int[] _unknownEntries;
    private readonly double[] _row, _targets, _nextWindow, _nextPsi;
    private LeastSquares? _problem;
    private bool _startsEpisode = true;

    /// <summary>
    /// Reads the data. With <paramref name="outputsOnly"/>, the only entries of Ψ⁺ that can be fitted are the newest outputs.
    /// </summary>
    public FactoredData(Regressors regressors, DataSet data, bool outputsOnly, CancellationToken cancellation)
    {
        (Regressors, _layout, _monomials) = (regressors, regressors.Layout, regressors.Observables.Monomials.Count);
        Successors = Copies(regressors);
        OutputEntries = [.. Enumerable.Range(_layout.NewestOutput, _layout.Outputs)];
        _unknownEntries = outputsOnly ? OutputEntries : [.. Enumerable.Range(0, Successors.Length).Where(entry => Successors[entry] < 0)];
        foreach ((int index, int entry) in _unknownEntries.Index())
        {
            Successors[entry] = Constant + 1 + index;
        }

        (_row, _targets) = (new double[regressors.Count], new double[1 + _unknownEntries.Length]);
        (_nextWindow, _nextPsi) = (new double[_layout.Size], new double[Successors.Length]);
        _targets[0] = 1;
        Spread = new(_layout.Inputs, _layout.Outputs);
        DelayEmbedding.Visit(regressors.Lifting, data, Add, () => _startsEpisode = true, cancellation);
        Factor = Finite(_problem ?? throw new KoopmanException(Fault.TooFewRows, RowsNeeded(regressors, windows: 0)));
        _problem = null;
    }

    public Regressors Regressors { get; }

    public TriangularFactor Factor { get; }

    /// <summary>The column that holds each entry of Ψ⁺.</summary>
    public int[] Successors { get; }

    /// <summary>The entries of Ψ⁺ that are the predicted outputs.</summary>
    public int[] OutputEntries { get; }

    /// <summary>The columns of the predicted outputs.</summary>
    public int[] Outputs => [.. OutputEntries.Select(entry => Successors[entry])];

    /// <summary>The column of ones.</summary>
    public int Constant => Regressors.Count;

    public SignalSpread Spread { get; }

    /// <exception cref="KoopmanException">The squares of the values overflow.</exception>
    public static TriangularFactor Finite(LeastSquares problem) => problem.Factor() is { IsFinite: true } factor
        ? factor
        : throw new KoopmanException(
            Fault.InvalidArgument, "The lifted data overflow. Remove outliers, use larger units for the signals, or lower the degree.");

    /// <summary>What to say of data whose windows are fewer than the regressors.</summary>
    public static string RowsNeeded(Regressors regressors, long windows)
    {
        (int count, int delay) = (regressors.Count, regressors.Layout.OutputDelay);
        return Invariant($"The model needs at least {count + delay} rows in one episode, or {count} windows in all: it has {count} ")
            + Invariant($"regressors, and an episode of n rows gives n - {delay} windows. The data give {windows}. ")
            + "Record more, or lower the delay or the degree.";
    }

    /// <summary>The regression on some of the regressors, or on all. Ties go to the least norm in units of the signals' ranges.</summary>
    public Regression Regress(int[]? columns, CancellationToken cancellation)
    {
        columns ??= [.. Enumerable.Range(0, Regressors.Count)];
        double?[] units = Regressors.Units();
        double Unit(int j) => units[j] is { } unit && double.IsNormal(unit) ? unit
            : Factor.Norm(j) > 0 ? Factor.Norm(j) / Math.Sqrt(Factor.Rows) : 1;
        return new(Factor, columns, [.. columns.Select(Unit)], cancellation);
    }

    // For each entry of Ψ⁺, the first regressor that it equals, or −1.
    private static int[] Copies(Regressors regressors)
    {
        WindowLayout layout = regressors.Layout;
        double[] variables = [.. Enumerable.Range(0, layout.Size + layout.Inputs).Select(v => (double)v)];
        double[] sources = variables[..layout.Size];
        layout.Shift(sources, variables.AsSpan(layout.Size), [.. Enumerable.Repeat(-1.0, layout.Outputs)]);
        Dictionary<Monomial, int> columns = [];
        foreach ((int column, Monomial? monomial) in regressors.Monomials.Index().Where(entry => entry.Item is not null))
        {
            columns.TryAdd(monomial!, column);
        }

        return [.. regressors.Monomials.Take(regressors.Observables.Size).Select(monomial =>
            monomial is null ? -1 : columns.GetValueOrDefault(Monomial.Of(monomial.Factors.Select(f => (int)sources[f])), -1))];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(ReadOnlySpan<double> window, ReadOnlySpan<double> input, ReadOnlySpan<double> output)
    {
        // Within an episode, the window was lifted a step ago as the successor.
        if (_startsEpisode)
        {
            window.CopyTo(_nextWindow);
            Regressors.Observables.Lift(window, _nextPsi);
            _startsEpisode = false;
        }

        _nextPsi.AsSpan().CopyTo(_row);
        Regressors.Extend(input, _row);
        _layout.Shift(_nextWindow, input, output);
        Regressors.Observables.Lift(_nextWindow, _nextPsi);
        for (int i = 0; i < _unknownEntries.Length; i++)
        {
            _targets[i + 1] = _nextPsi[_unknownEntries[i]];
        }

        for (int entry = _monomials; entry < _nextPsi.Length; entry++)
        {
            RequireFinite(entry);
        }

        Spread.Add(input, output);
        (_problem ??= new(_row.Length, _targets.Length)).Add(_row, _targets);
    }

    private void RequireFinite(int entry)
    {
        if (!double.IsFinite(_row[entry]) || !double.IsFinite(_nextPsi[entry]))
        {
            throw new KoopmanException(
                Fault.InvalidArgument,
                $"The observable '{Regressors.Names[entry]}' is not finite at a window of the data. Define it wherever the signals go.");
        }
    }
}
