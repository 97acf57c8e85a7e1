using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Matrices;
using KoopmanDsl.Symbolics.Polynomials;
using KoopmanDsl.Verification.Tracking;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Design.Tracking.SlopeThresholds;
using static KoopmanDsl.Identification.Processes.ProcessThresholds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>A model's gradients at the calm windows of a log, and how uncertain the fit leaves them.</summary>
internal sealed class GradientSlopes : SlopeEvidence
{
    private readonly ModelGradients _gradients;
    private readonly LoggedWindows _windows;
    private readonly Sample[] _samples;
    private readonly bool _isLinear;

    public GradientSlopes(LiftingSpec lifting, LoggedWindows windows, ProcessModel model, double addedNoise)
        : base(model)
    {
        (_gradients, _windows) = (new(lifting, windows.Log, model, addedNoise), windows);
        _isLinear = model.Dictionary.Degree == 1 && lifting.Observables.Count == 0;
        IEnumerable<int> outputs = Enumerable.Range(0, model.Window.Outputs);
        _samples = [.. from calm in windows.Calm
                       let features = _gradients.Features(calm.Window)
                       select new Sample(
                           calm.Window,
                           features,
                           [.. outputs.Select(output => _gradients.Gradient(features, output))],
                           [.. outputs.Select(output => _gradients.Residual(calm.Row, features, output))])];
    }

    public override bool IsLinear => _isLinear;

    /// <remarks>A change of gradient is measured by what it does to the prediction, at windows like the log's.</remarks>
    public override double Unexplained(int[] entries)
    {
        int size = Model.Window.Size;
        double[] mean = Mean(sample => sample.Window);
        Matrix<double> metric = Linear.Gram(size, _samples.Length, (k, centred) => Subtract(_samples[k].Window, mean, centred));
        Matrix<double> design =
            Design(_samples, window => [.. entries.Select(entry => window[entry] - mean[entry])], Degree(entries.Length));
        Matrix<double> fit = Fitter(design);
        return Enumerable.Range(0, Model.Window.Outputs).Average(output =>
        {
            double[] typical = Mean(sample => sample.Gradients[output]);
            Matrix<double> gradients =
                Matrix<double>.Build.Dense(_samples.Length, size, (k, i) => _samples[k].Gradients[output][i] - typical[i]);
            double Weight(Matrix<double> rows) =>
                VectorOps.Dot(rows.Transpose().By(rows).AsColumnMajorArray(), metric.AsColumnMajorArray());
            return Weight(gradients) is > LeastVariation and double all ? Weight(gradients - design.By(fit.By(gradients))) / all : 1;
        });
    }

    public override SlopeSet? Over(ScheduleGrid grid)
    {
        double[] Unit(double[] point) => [.. grid.Centred(point).Select((value, a) => 2 * value / (grid.Axes[a].High - grid.Axes[a].Low))];
        Sample[] inside = [.. _samples.Where(sample => Unit(grid.Project(sample.Window)).All(value => Math.Abs(value) <= BoxMargin))];
        if (inside.Length < Math.Min(LeastWindows << grid.Axes.Count, _samples.Length))
        {
            return null;
        }

        // The regression of the gradients on s is a weighted sum of them, so the same sum of features gives J(s) and its covariance.
        int degree = _isLinear ? 0 : Math.Min(Degree(grid.Axes.Count), 1 + (inside.Length / WindowsForEachDegree));
        int outputs = Model.Window.Outputs;
        Matrix<double> fit = Fitter(Design(inside, window => Unit(grid.Project(window)), degree));
        Matrix<double> trend = Matrix<double>.Build.DenseOfColumnArrays(inside.Select(sample => sample.Features)).By(fit.Transpose());
        IReadOnlyList<Monomial> monomials = Monomial.All(grid.Axes.Count, 0, degree);
        double[][] features =
        [
            .. grid.Points.Select(
                point => (trend * Vector<double>.Build.DenseOfEnumerable(monomials.Select(m => m.Evaluate(Unit(point))))).ToArray()),
        ];
        double[][][] slopes =
            [.. features.Select(at => Enumerable.Range(0, outputs).Select(output => _gradients.Gradient(at, output)).ToArray())];
        double[][][] scatter = [.. inside.Select(sample => sample.Gradients.Select((gradient, output) =>
        {
            double[] rest = [.. gradient];
            Array.ForEach(
                grid.Around(grid.Project(sample.Window)), corner => VectorOps.AddScaled(-corner.Weight, slopes[corner.Knot][output], rest));
            return rest;
        }).ToArray())];
        double[] multipliers = [.. Enumerable.Range(0, outputs).Select(output =>
            1 / (inside.Average(sample => Math.Pow(sample.Residuals[output], 2)) + Math.Pow(10 * RoundingError, 2)))];

        // A curve makes the noise differ from level to level. A law that does not know the level must bear nearly the worst.
        double Worse(int output) => grid.Axes.Any(axis => axis.Entry == Model.Window.Entry(Model.Window.Drivers + output, 0))
            ? 1
            : Math.Max(_windows.Stretches[output].High / _windows.Stretches[output].Typical, 1);
        return new(grid, [.. grid.Points.Select((point, knot) =>
        {
            double[] weights = Nearness([.. inside.Select(sample => sample.Window)], grid, point);
            Matrix<double> Spread(int output) => Definite(Deviations * Deviations * (_gradients.Covariance(features[knot], output)
                + Linear.Gram(
                    Model.Window.Size, inside.Length, (k, row) => VectorOps.Multiply(Math.Sqrt(weights[k]), scatter[k][output], row))));
            return new LocalPlant(
                slopes[knot].ToMatrix(),
                [.. Enumerable.Range(0, outputs).Select(Spread)],
                multipliers,
                [.. Enumerable.Range(0, outputs).Select(
                    output => Worse(output) * Math.Sqrt(inside.Select((s, k) => weights[k] * Math.Pow(s.Residuals[output], 2)).Sum()))]);
        })]);
    }

    /// <summary>A bell of weights round a point. They add up to 1.</summary>
    public static double[] Nearness(double[][] windows, ScheduleGrid grid, double[] point)
    {
        double[] squares =
        [
            .. windows.Select(
                window => grid.Axes.Select((axis, a) => Math.Pow((window[axis.Entry] - point[a]) / (axis.High - axis.Low), 2)).Sum()),
        ];
        double variance = Math.Max(LeastBellVariance, squares.Order().ElementAt(Math.Min(BellWindows, squares.Length - 1)));
        double[] weights = [.. squares.Select(square => Math.Exp(-square / (2 * variance)))];
        VectorOps.Scale(1 / weights.Sum(), weights);
        return weights;
    }

    /// <summary>The check needs every spread to be definite, by more than rounding has cost it.</summary>
    public static Matrix<double> Definite(Matrix<double> spread)
    {
        double lost = Math.Max(-spread.Evd(Symmetricity.Symmetric).EigenValues.Min(value => value.Real), 0);
        return spread + (((2 * lost) + (DefiniteShare * spread.Trace()) + DefiniteFloor) * Linear.Identity(spread.RowCount));
    }

    private static int Degree(int variables) => variables == 1 ? 4 : 2;

    private static Matrix<double> Design(Sample[] samples, Func<double[], double[]> variables, int degree)
    {
        double[][] points = [.. samples.Select(sample => variables(sample.Window))];
        IReadOnlyList<Monomial> monomials = Monomial.All(points[0].Length, 0, degree);
        return Matrix<double>.Build.Dense(points.Length, monomials.Count, (k, m) => monomials[m].Evaluate(points[k]));
    }

    /// <summary>The matrix that takes values to the coefficients of their least-squares fit. A slight ridge spares the constant.</summary>
    private static Matrix<double> Fitter(Matrix<double> design)
    {
        Matrix<double> transposed = design.Transpose(), normal = transposed.By(design);
        Matrix<double> ridge = Linear.Diagonal(normal.Diagonal().Select((square, m) => m == 0 ? 0 : (RidgeShare * square) + RidgeFloor));
        return (normal + ridge).Inverted().By(transposed);
    }

    private static void Subtract(double[] values, double[] mean, Span<double> difference)
    {
        values.CopyTo(difference);
        VectorOps.AddScaled(-1, mean, difference);
    }

    private double[] Mean(Func<Sample, double[]> part)
    {
        double[] mean = new double[part(_samples[0]).Length];
        Array.ForEach(_samples, sample => VectorOps.AddScaled(1.0 / _samples.Length, part(sample), mean));
        return mean;
    }

    private sealed record Sample(double[] Window, double[] Features, double[][] Gradients, double[] Residuals);
}
