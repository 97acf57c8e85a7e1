using KoopmanDsl.Identification.Evidence;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Optimization.Matrices;
using KoopmanDsl.Optimization.Sdp;
using KoopmanDsl.Symbolics.Polynomials;
using KoopmanDsl.Verification.Structured;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Design.Structured.StructuredThresholds;

namespace KoopmanDsl.Design.Structured;

/// <summary>Fits ‖r‖² ≤ φᵀWφ + ε² to the residuals of an <see cref="OutputFit"/>, and widens it until it covers every sample.</summary>
internal sealed class ResidualBound
{
    private const int Rounds = 8;

    private readonly OutputFit _fit;
    private readonly double[][] _regressors;
    private readonly double[] _squaredResiduals;
    private readonly Matrix<double> _least;
    private readonly double _floor;
    private readonly double _largestDisturbance;

    /// <param name="fit">The model.</param>
    /// <param name="noise">The declared bound on the output noise: 0 for exact data, or null where it is unknown.</param>
    /// <param name="found">What the data show of noise and disturbances, if they are enough to show any.</param>
    /// <param name="rivals">Samples of rival models, which the bound must cover as it does the data.</param>
    /// <param name="slopes">The bound covers the error that these show at the operating point, in every direction.</param>
    public ResidualBound(OutputFit fit, double? noise, Disturbances? found = null, Samples? rivals = null, RestSlopes? slopes = null)
    {
        _fit = fit;
        Matrix<double> toUnit = fit.ResidualScale.LowerInverse();
        (double[][] unit, double[][] joint) = (toUnit.ToRowArrays(), fit.ToSeen);
        IEnumerable<(Samples Set, int Index)> all = new[] { fit.Samples, rivals }.OfType<Samples>()
            .SelectMany(set => Enumerable.Range(0, set.Count).Select(index => (set, index)));
        _regressors = [.. all.Select(k => joint.Times(fit.Variables(k.Set, k.Index)))];
        _squaredResiduals = [.. all.Select(k => unit.SquaredNorm(fit.Residual(k.Set, k.Index)))];
        Matrix<double> slopeError = toUnit * (slopes?.ErrorOf(fit) ?? Linear.Zeros(unit.Length, joint.Length));
        _least = slopeError.TransposeThisAndMultiply(slopeError);
        _floor = noise is { } declared ? declared * NoiseGain(fit, toUnit) : EstimatedNoise;

        // Without these floors W would swallow a disturbance, and the level that is promised would be false.
        if (noise != 0 && found is not null)
        {
            double offset = Math.Sqrt(found.Offsets.Max(row => unit.SquaredNorm(row)));
            double deviation = Math.Sqrt(Linear.SecondMoment(unit.Length, found.Residuals.Select(row => unit.Times(row))).L2Norm());

            // Few residuals may understate their deviation, by about twice its standard error for coloured noise.
            _floor = Math.Max(_floor, offset + (EstimatedNoise * deviation * (1 + (2 / Math.Sqrt(found.Residuals.Count)))));
            _largestDisturbance = offset + (RarerPeak * Math.Sqrt(found.Residuals.Max(row => unit.SquaredNorm(row))));
        }

        if (!IsNoisy && _regressors.Where((phi, k) => _squaredResiduals[k] > 0 && !double.IsNormal(VectorOps.SquaredNorm(phi))).Any())
        {
            throw new KoopmanException(
                Fault.BoundRefuted,
                "The data are declared exact, but an output moves after a window and an input that rest at the operating point. "
                + "Declare the Noise, or raise Delay.");
        }
    }

    /// <summary>Whether the noise is enough to design against. Exact data whose noise is left to be estimated have only rounding.</summary>
    public bool NoiseMatters => _floor * _fit.WhitenedResidual.FrobeniusNorm() > NegligibleNoise;

    /// <summary>The largest ‖z‖ in the data.</summary>
    public double LargestNorm => Math.Sqrt(
        _regressors.Take(_fit.Samples.Count).Max(phi => VectorOps.SquaredNorm(phi.AsSpan(0, _fit.Whitening.Size - _fit.Ignored.Count))));

    private bool IsNoisy => _floor > 0;

    /// <summary>The bound that minimises tr W + w·ε² on the training samples, calibrated on all.</summary>
    public UncertainModel Fit(double noiseWeight, CancellationToken cancellation) => FitAndTest(noiseWeight, null, cancellation).Model;

    /// <summary>That bound, and how it fared on the other samples before it was calibrated.</summary>
    /// <param name="noiseWeight">w.</param>
    /// <param name="visited">A factor of the spread of [z; u] over which the bound is to be tight. Null takes that of the data.</param>
    /// <param name="cancellation">Stops the work.</param>
    public (UncertainModel Model, HeldOut Test) FitAndTest(double noiseWeight, Matrix<double>? visited, CancellationToken cancellation)
    {
        int order = _regressors[0].Length, ignored = _fit.Ignored.Count;
        Matrix<double> price = Linear.Identity(order);
        if (visited is not null)
        {
            Matrix<double> spread = (_fit.Whitening.Joint * visited).SubMatrix(ignored, order, 0, visited.ColumnCount);
            price = (LeastPrice * price) + (spread.TransposeAndMultiply(spread) * (order / Math.Pow(spread.FrobeniusNorm(), 2)));
        }

        (Matrix<double> w, double epsilonSquared) = Minimize(price, noiseWeight, cancellation);
        w += Linear.Identity(order) * ((LeastWeight * w.Trace() / order) + RoundingWeight);
        Matrix<double> root = w.SquareRoot();
        double[][] rows = root.ToRowArrays();
        var test = HeldOut.Of(
            [.. Enumerable.Range(_fit.Training, _fit.Samples.Count - _fit.Training)
                .Select(k => Math.Sqrt(Excess(k, rows, epsilonSquared)))]);
        epsilonSquared = Math.Max(epsilonSquared, _largestDisturbance * _largestDisturbance);
        double worst = Enumerable.Range(0, _regressors.Length).Max(k => Excess(k, rows, epsilonSquared));
        double scale = Headroom * Math.Sqrt(Math.Max(worst, 1));
        Matrix<double> bound = Matrix<double>.Build.Dense(ignored + order, ignored + order);
        bound.SetSubMatrix(
            ignored, ignored, Factorizations.LowerFactorOf(scale * root * _fit.Whitening.Joint.SubMatrix(ignored, order, ignored, order)));
        var model = new UncertainModel(
            _fit.Whitening.FromWhite.ToRowArrays(),
            _fit.Outputs,
            _fit.ResidualScale.ToRowArrays(),
            bound.ToRowArrays(),
            scale * Math.Sqrt(epsilonSquared));
        return (model, test);
    }

    /// <summary>
    /// The most that unit noise on every output adds to ‖r‖: in the newest reading, and through the readings in the window.
    /// </summary>
    private static double NoiseGain(OutputFit fit, Matrix<double> toUnit)
    {
        Matrix<double> slope = Matrix<double>.Build.Dense(
            fit.Outputs.Count, fit.Whitening.Size, (output, variable) => fit.Outputs[output][Monomial.Of(variable)]);
        return toUnit.ColumnNorms(2).Sum()
            + (toUnit * slope * fit.Whitening.ToWhite).ColumnNorms(2).Skip(fit.Samples.Layout.FirstOutput).Sum();
    }

    private double Excess(int sample, double[][] root, double epsilonSquared) =>
        _squaredResiduals[sample] == 0 ? 0 : _squaredResiduals[sample] / (root.SquaredNorm(_regressors[sample]) + epsilonSquared);

    /// <summary>Few samples decide the bound, so each round adds the worst offenders to a small program.</summary>
    private (Matrix<double> W, double EpsilonSquared) Minimize(Matrix<double> price, double noiseWeight, CancellationToken cancellation)
    {
        int order = _regressors[0].Length;
        (Matrix<double> w, double epsilonSquared) = (_least + (Linear.Identity(order) * RoundingWeight), _floor * _floor);
        HashSet<int> active = [];
        for (int round = 0; round < Rounds; round++)
        {
            double[][] root = w.SquareRoot().ToRowArrays();
            int[] offenders =
            [
                .. Enumerable.Range(0, _regressors.Length)
                    .Where(k => k < _fit.Training || k >= _fit.Samples.Count)
                    .Select(k => (Sample: k, Excess: Excess(k, root, epsilonSquared)))
                    .Where(k => k.Excess > Offending && !active.Contains(k.Sample))
                    .OrderByDescending(k => k.Excess)
                    .Take(4 * order * order)
                    .Select(k => k.Sample),
            ];
            active.UnionWith(offenders);
            if (offenders.Length == 0 || Solve([.. active.Order()], price, noiseWeight, cancellation) is not { } solved)
            {
                break;
            }

            (w, epsilonSquared) = solved;
        }

        return (w, epsilonSquared);
    }

    /// <summary>Block 0 is W less its least. Block 1 has a row for each sample, and one for ε² − floor² ≥ 0, the last variable.</summary>
    private (Matrix<double> W, double EpsilonSquared)? Solve(
        int[] samples, Matrix<double> price, double noiseWeight, CancellationToken cancellation)
    {
        int order = _regressors[0].Length;
        (int Row, int Column)[] cells =
            [.. Enumerable.Range(0, order).SelectMany(row => Enumerable.Range(row, order - row).Select(column => (row, column)))];
        double[][] least = _least.SquareRoot().ToRowArrays();
        double constant = IsNoisy ? 1 : 0, floorSquared = _floor * _floor;
        double Uncovered(int k) => _squaredResiduals[k] - floorSquared - least.SquaredNorm(_regressors[k]);
        double unit = samples.Max(k => Uncovered(k) / (VectorOps.SquaredNorm(_regressors[k]) + constant));
        List<SdpEntry> entries = [.. cells.Select((cell, index) => new SdpEntry(index + 1, 0, cell.Row, cell.Column, 1))];
        entries.Add(new(cells.Length + 1, 1, samples.Length, samples.Length, 1));
        foreach ((int row, int sample) in samples.Index())
        {
            double[] phi = _regressors[sample];
            double norm = VectorOps.SquaredNorm(phi) + constant;
            entries.AddRange(cells.Select((c, index) =>
                new SdpEntry(index + 1, 1, row, row, phi[c.Row] * phi[c.Column] * (c.Row == c.Column ? 1 : 2) / norm)));
            entries.Add(new(cells.Length + 1, 1, row, row, constant / norm));
            entries.Add(new(0, 1, row, row, Uncovered(sample) / norm / unit));
        }

        // Any answer is sound, because calibration scales it to cover the data.
        double[] cost = [.. cells.Select(cell => price[cell.Row, cell.Column] * (cell.Row == cell.Column ? 1 : 2)), noiseWeight];
        double[] x = new InteriorPointSolver()
            .Solve(new([order, -(samples.Length + 1)], cost, entries), new() { GapTolerance = SolverGap }, cancellation).X;
        if (x.Length != cost.Length || !x.All(double.IsFinite))
        {
            return null;
        }

        Matrix<double> w = Matrix<double>.Build.Dense(order, order);
        foreach ((int index, (int row, int column)) in cells.Index())
        {
            w[row, column] = w[column, row] = unit * x[index];
        }

        return (_least + w, floorSquared + (constant * unit * Math.Max(x[^1], 0)));
    }
}
