using KoopmanDsl.Design.Numerics;
using KoopmanDsl.Optimization.Sdp;
using KoopmanDsl.Symbolics.Polynomials;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design.Designs.Structured;

/// <summary>Fits ‖r‖² ≤ φᵀWφ + ε² to the residuals of an <see cref="OutputFit"/>, and widens it until it covers every sample.</summary>
internal sealed class ResidualBound
{
    /// <summary>The bound is 10 % wider in amplitude than the worst sample needs.</summary>
    public const double Headroom = 1.1;

    /// <summary>The floor of ε where the noise is not declared, in standard deviations of the residual.</summary>
    private const double EstimatedNoise = 3;

    /// <summary>In standard deviations of the data.</summary>
    private const double NegligibleNoise = 1e-6;

    private const int Rounds = 8;

    private readonly OutputFit _fit;
    private readonly double[][] _regressors;
    private readonly double[] _squaredResiduals;
    private readonly double _floor;

    /// <param name="fit">The model.</param>
    /// <param name="noise">The declared bound on the output noise: 0 for exact data, or null where it is unknown.</param>
    public ResidualBound(OutputFit fit, double? noise)
    {
        _fit = fit;
        Matrix<double> toUnit = fit.ResidualScale.LowerInverse();
        (double[][] unit, double[][] joint) = (toUnit.ToRowArrays(), fit.Whitening.Joint.ToRowArrays()[fit.Ignored.Count..]);
        _regressors = [.. Enumerable.Range(0, fit.Samples.Count).Select(k => joint.Times(fit.Variables(k)))];
        _squaredResiduals = [.. Enumerable.Range(0, fit.Samples.Count).Select(k => unit.SquaredNorm(fit.Residual(k)))];
        _floor = noise is { } declared ? declared * NoiseGain(fit, toUnit) : EstimatedNoise;
        if (!IsNoisy && _regressors.Where((phi, k) => _squaredResiduals[k] > 0 && !double.IsNormal(Linear.SquaredNorm(phi))).Any())
        {
            throw new KoopmanException(
                Fault.BoundRefuted,
                "The data are declared exact, but an output moves after a window and an input that rest at the operating point. "
                + "Declare the Noise, or raise Delay.");
        }
    }

    /// <summary>Whether the noise is enough to design against. Exact data whose noise is left to be estimated have only rounding.</summary>
    public bool NoiseMatters => _floor * _fit.WhitenedResidualScale > NegligibleNoise;

    /// <summary>The largest ‖z‖ in the data.</summary>
    public double LargestNorm =>
        Math.Sqrt(_regressors.Max(phi => Linear.SquaredNorm(phi.AsSpan(0, _fit.Whitening.Size - _fit.Ignored.Count))));

    private bool IsNoisy => _floor > 0;

    /// <summary>The bound that minimises tr W + w·ε² on the training samples, calibrated on all.</summary>
    public UncertainModel Fit(double noiseWeight, CancellationToken cancellation)
    {
        int order = _regressors[0].Length;
        (Matrix<double> w, double epsilonSquared) = Minimize(noiseWeight, cancellation);

        // No direction is free of error. The second term matters only where the residual is all rounding.
        w += Linear.Identity(order) * ((1e-3 * w.Trace() / order) + 1e-6);
        Matrix<double> root = w.SquareRoot();
        double[][] rows = root.ToRowArrays();
        double worst = Enumerable.Range(0, _regressors.Length).Max(k => Excess(k, rows, epsilonSquared));
        double scale = Headroom * Math.Sqrt(Math.Max(worst, 1));
        int ignored = _fit.Ignored.Count;
        Matrix<double> bound = Matrix<double>.Build.Dense(ignored + order, ignored + order);
        bound.SetSubMatrix(
            ignored, ignored, Linear.LowerFactorOf(scale * root * _fit.Whitening.Joint.SubMatrix(ignored, order, ignored, order)));
        return new(
            _fit.Whitening.FromWhite.ToRowArrays(),
            _fit.Outputs,
            _fit.ResidualScale.ToRowArrays(),
            bound.ToRowArrays(),
            scale * Math.Sqrt(epsilonSquared));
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
    private (Matrix<double> W, double EpsilonSquared) Minimize(double noiseWeight, CancellationToken cancellation)
    {
        int order = _regressors[0].Length;
        (Matrix<double> w, double epsilonSquared) = (Linear.Identity(order) * 1e-6, _floor * _floor);
        HashSet<int> active = [];
        for (int round = 0; round < Rounds; round++)
        {
            double[][] root = w.SquareRoot().ToRowArrays();
            int[] offenders =
            [
                .. Enumerable.Range(0, _fit.Training)
                    .Select(k => (Sample: k, Excess: Excess(k, root, epsilonSquared)))
                    .Where(k => k.Excess > 1.001 && !active.Contains(k.Sample))
                    .OrderByDescending(k => k.Excess)
                    .Take(4 * order * order)
                    .Select(k => k.Sample),
            ];
            active.UnionWith(offenders);
            if (offenders.Length == 0 || Solve([.. active.Order()], noiseWeight, cancellation) is not { } solved)
            {
                break;
            }

            (w, epsilonSquared) = solved;
        }

        return (w, epsilonSquared);
    }

    /// <summary>Block 0 is W. Block 1 has a row for each sample and, with noise, one for ε² − floor² ≥ 0, the last variable.</summary>
    private (Matrix<double> W, double EpsilonSquared)? Solve(int[] samples, double noiseWeight, CancellationToken cancellation)
    {
        int order = _regressors[0].Length;
        (int Row, int Column)[] cells =
            [.. Enumerable.Range(0, order).SelectMany(row => Enumerable.Range(row, order - row).Select(column => (row, column)))];
        double constant = IsNoisy ? 1 : 0, floorSquared = _floor * _floor;
        double unit = samples.Max(k => (_squaredResiduals[k] - floorSquared) / (Linear.SquaredNorm(_regressors[k]) + constant));
        List<SdpEntry> entries = [.. cells.Select((cell, index) => new SdpEntry(index + 1, 0, cell.Row, cell.Column, 1))];
        entries.Add(new(cells.Length + 1, 1, samples.Length, samples.Length, 1));
        foreach ((int row, int sample) in samples.Index())
        {
            double[] phi = _regressors[sample];
            double norm = Linear.SquaredNorm(phi) + constant;
            entries.AddRange(cells.Select((c, index) =>
                new SdpEntry(index + 1, 1, row, row, phi[c.Row] * phi[c.Column] * (c.Row == c.Column ? 1 : 2) / norm)));
            entries.Add(new(cells.Length + 1, 1, row, row, constant / norm));
            entries.Add(new(0, 1, row, row, (_squaredResiduals[sample] - floorSquared) / norm / unit));
        }

        // Any answer is sound, because calibration scales it to cover the data.
        double[] cost = [.. cells.Select(cell => cell.Row == cell.Column ? 1.0 : 0.0), noiseWeight];
        double[] x = new InteriorPointSolver()
            .Solve(new([order, -(samples.Length + 1)], cost, entries), new() { GapTolerance = 1e-6 }, cancellation).X;
        if (x.Length != cost.Length || !x.All(double.IsFinite))
        {
            return null;
        }

        Matrix<double> w = Matrix<double>.Build.Dense(order, order);
        foreach ((int index, (int row, int column)) in cells.Index())
        {
            w[row, column] = w[column, row] = unit * x[index];
        }

        return (w, floorSquared + (constant * unit * Math.Max(x[^1], 0)));
    }
}
