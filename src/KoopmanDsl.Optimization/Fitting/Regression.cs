using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Optimization.Matrices.AlgebraThresholds;

namespace KoopmanDsl.Optimization.Fitting;

/// <summary>Fits columns of a <see cref="TriangularFactor"/> to a chosen set of its columns.</summary>
internal sealed class Regression
{
    /// <summary>A regressor of unit length that lies this near the span of the others adds no rank.</summary>
    public const double RankTolerance = 1e-10;

    private readonly TriangularFactor _factor;
    private readonly int[] _regressors;
    private readonly int _height;
    private readonly double[] _norms;
    private readonly PivotedQr _qr;
    private readonly Lazy<double> _sigmaMin;
    private readonly Lazy<ShortestSolution> _shortest;
    private readonly CancellationToken _cancellation;

    /// <summary>Factors the regressors.</summary>
    /// <param name="factor">The data.</param>
    /// <param name="regressors">Which of its columns explain the others.</param>
    /// <param name="units">
    /// A natural size for each regressor. Of several best fits, the one with the least Σ (unit · coefficient)² is taken.
    /// By default a regressor's unit is its length.
    /// </param>
    /// <param name="cancellation">Stops the work.</param>
    public Regression(TriangularFactor factor, int[] regressors, double[]? units = null, CancellationToken cancellation = default)
    {
        (_factor, _regressors, _cancellation) = (factor, regressors, cancellation);
        _height = regressors.DefaultIfEmpty(-1).Max() + 1;
        _norms = [.. regressors.Select(j => factor.Norm(j) > 0 ? factor.Norm(j) : 1)];
        _qr = new(ScaledColumns(_height), RankTolerance, cancellation);
        _sigmaMin = new(() => Rank > 0 && Rank == regressors.Length ? SmallestSingularValue.Of(_qr, _norms) : 0);
        _shortest = new(() => new(_qr, _norms, units ?? _norms, cancellation));
    }

    public int Rank => _qr.Rank;

    /// <summary>The positions of the regressors whose coefficients the data do not determine.</summary>
    public IReadOnlyList<int> Undetermined()
    {
        // Each column past the rank is a combination of the leading ones, and all that take part in it are undetermined.
        SortedSet<int> undetermined = [.. _qr.Order.Skip(Rank)];
        for (int j = Rank; j < _regressors.Length && undetermined.Count < _regressors.Length; j++)
        {
            double[] combination = _qr.Column(j).ToArray();
            _qr.Solve(combination);
            undetermined.UnionWith(_qr.Order.Take(Rank).Where((_, i) => Math.Abs(combination[i]) > LeastShare));
        }

        return [.. undetermined];
    }

    /// <summary>
    /// Minimises the mean squared error plus ridge times the squared coefficients of the regressors scaled to unit RMS.
    /// Where that leaves a choice, the coefficients have the least norm.
    /// </summary>
    public LeastSquaresSolution Solve(int[] targets, double ridge = 0)
    {
        double[][] rows = Coefficients(targets, ridge);
        double[] residualNorms = [.. targets.Select((target, i) => VectorOps.Norm(Residual(target, rows[i])))];
        return new(Matrix<double>.Build.Dense(targets.Length, _regressors.Length, (i, j) => rows[i][j]), Rank, SigmaMin(), residualNorms);
    }

    /// <inheritdoc cref="LeastSquaresSolution.SigmaMin"/>
    public double SigmaMin() => _sigmaMin.Value;

    /// <summary>The coefficients of <see cref="Solve"/> alone, a row for each target.</summary>
    public double[][] Coefficients(int[] targets, double ridge = 0)
    {
        // A smaller ridge is lost in the rounding of the regressors.
        bool isRidged = ridge > RankTolerance * RankTolerance;
        PivotedQr qr = isRidged ? WithRidge(ridge) : _qr;
        return [.. targets.Select(target =>
        {
            _cancellation.ThrowIfCancellationRequested();
            double[] projection = _factor.Column(target, _height);
            Array.Resize(ref projection, _height + (isRidged ? _regressors.Length : 0));
            qr.MultiplyByQTransposed(projection);
            return qr.Rank == _regressors.Length ? Unique(qr, projection) : _shortest.Value.For(projection);
        })];
    }

    /// <inheritdoc cref="TriangularFactor.Residual"/>
    public double[] Residual(int target, double[] coefficients) => _factor.Residual(target, _regressors, coefficients);

    private double[] Unique(PivotedQr qr, double[] projection)
    {
        qr.Solve(projection);
        double[] coefficients = new double[_regressors.Length];
        for (int i = 0; i < coefficients.Length; i++)
        {
            coefficients[qr.Order[i]] = projection[i] / _norms[qr.Order[i]];
        }

        return coefficients;
    }

    private PivotedQr WithRidge(double ridge)
    {
        double[][] columns = ScaledColumns(_height + _regressors.Length);
        for (int j = 0; j < columns.Length; j++)
        {
            columns[j][_height + j] = Math.Sqrt(ridge);
        }

        return new(columns, tolerance: 0, _cancellation);
    }

    private double[][] ScaledColumns(int length) => [.. _regressors.Select((column, j) => _factor.Column(column, length, _norms[j]))];
}
