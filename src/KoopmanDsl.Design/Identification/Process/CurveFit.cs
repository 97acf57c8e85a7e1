using KoopmanDsl.Design.Numerics;
using KoopmanDsl.Model.Processes;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design;

/// <summary>Learns the rising z = g(y) in which one output is predicted best by a linear model, with the error measured in y.</summary>
/// <remarks>
/// log g′ is a cubic spline. Its coefficients and the model's are found together, by Levenberg and Marquardt's method.
/// The unknowns are the spline's coefficients, then the weight of each window entry, then the constant.
/// </remarks>
internal sealed class CurveFit
{
    private const int Segments = 64;

    /// <summary>Of a cubic B-spline on nine knots.</summary>
    public const int Coefficients = 11;

    private const int Iterations = 25;

    /// <summary>A second difference of 1 in the coefficients costs as much as this many rows, which straightens g where data are few.</summary>
    private const double Stiffness = 0.5;

    private readonly FilteredLog _log;
    private readonly int[] _rows, _own;
    private readonly double[] _readings, _points;
    private readonly double[][] _others;

    private CurveFit(FilteredLog log, int output, int[] rows)
    {
        int signal = log.Window.Drivers + output;
        (_log, _rows, _own) = (log, rows, log.Window.RegistersOf(signal));
        _readings = Array.ConvertAll(log.Log.Columns[signal], (log.Window.Signals[signal] with { Curve = null }).ToWindow);
        double low = Math.Floor(_readings.Min() * 64) / 64, high = Math.Ceiling(_readings.Max() * 64) / 64;
        _points = [.. Enumerable.Range(0, Segments + 1).Select(i => low + ((high - low) * i / Segments))];
        _others = [.. rows.Select(row =>
        {
            double[] window = [.. new double[log.Window.Size], 1];
            log.Read(row, window);
            return window;
        })];
    }

    /// <summary>The curve of an output that varies in the log.</summary>
    public static OutputCurve Run(FilteredLog log, int output, int[] rows, CancellationToken cancellation)
    {
        var fit = new CurveFit(log, output, rows);
        double[] unknowns = fit.LinearFit(), errors = fit.Errors(unknowns);
        double damping = 1e-4;
        for (int iteration = 0; iteration < Iterations && damping < 1e4; iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            double stiffness = Stiffness * Linear.SquaredNorm(errors) / errors.Length, cost = Cost(unknowns, errors, stiffness);
            Matrix<double> moments = fit.Moments(unknowns, errors);
            for (; damping < 1e4; damping *= 10)
            {
                double[] trial = Stepped(unknowns, moments, stiffness, damping), trialErrors = fit.Errors(trial);
                if (Cost(trial, trialErrors, stiffness) is var lower && lower < cost)
                {
                    (unknowns, errors, damping) = (trial, trialErrors, lower > 0.9995 * cost && damping < 1e-3 ? double.MaxValue : damping / 10);
                    break;
                }
            }
        }

        return fit.Curve(unknowns);
    }

    private static double Bend(double[] unknowns, int i) => unknowns[i - 1] - (2 * unknowns[i]) + unknowns[i + 1];

    private static double Cost(double[] unknowns, double[] errors, double stiffness) =>
        Linear.SquaredNorm(errors) + (stiffness * Enumerable.Range(1, Coefficients - 2).Sum(i => Math.Pow(Bend(unknowns, i), 2)));

    private static double[] Stepped(double[] unknowns, Matrix<double> moments, double stiffness, double damping)
    {
        int count = unknowns.Length;
        Matrix<double> normal = moments.SubMatrix(0, count, 0, count);
        double[] step = moments.ColumnSpan(count)[..count].ToArray(), bend = [1, -2, 1];
        for (int i = 1; i < Coefficients - 1; i++)
        {
            for (int a = 0; a < 3; a++)
            {
                step[i - 1 + a] -= stiffness * bend[a] * Bend(unknowns, i);
                VectorOps.AddScaled(stiffness * bend[a], bend, normal.ColumnSpan(i - 1 + a)[(i - 1)..]);
            }
        }

        // The errors are nearly linear in the model's weights, so only the spline needs damping.
        double typical = Enumerable.Range(0, Coefficients).Average(i => normal[i, i]);
        for (int i = 0; i < count; i++)
        {
            normal[i, i] += i < Coefficients ? Math.Max(damping, 1e-8) * typical : 1e-12 * normal[i, i];
        }

        normal.FactorInPlace();
        normal.SolveFactored(step);
        return [.. unknowns.Select((value, i) => i < Coefficients ? Math.Clamp(value + step[i], -4, 4) : value + step[i])];
    }

    /// <summary>It leaves both ends of the table where they are, and every number is exact in single precision.</summary>
    private OutputCurve Curve(double[] unknowns, bool isRounded = true)
    {
        double[] sums = new double[Segments + 1];
        for (int i = 0; i < Segments; i++)
        {
            double at = (i + 0.5) / Segments * (Coefficients - 3), t = at % 1, u = 1 - t;
            ReadOnlySpan<double> weights = [u * u * u, 4 - (3 * t * t * (1 + u)), 4 - (3 * u * u * (1 + t)), t * t * t];
            sums[i + 1] = sums[i] + Math.Exp(VectorOps.Dot(weights, unknowns.AsSpan((int)at)) / 6);
        }

        IEnumerable<double> values = sums.Select(sum => _points[0] + ((_points[^1] - _points[0]) * sum / sums[^1]));
        return new([.. _points], [.. values.Select(value => isRounded ? (float)value : value)]);
    }

    private double[] LinearFit()
    {
        double[] unknowns = new double[Coefficients + _others[0].Length];
        Matrix<double> moments = Moments(unknowns, Errors(unknowns));
        return Stepped(unknowns, moments, 0, 1e12);
    }

    /// <summary>Also puts this curve's entries into the windows, for <see cref="Moments"/>.</summary>
    private double[] Errors(double[] unknowns)
    {
        OutputCurve curve = Curve(unknowns, isRounded: false);
        double[] entries = FilteredLog.Filter(_log.Log, Array.ConvertAll(_readings, curve.Apply), _log.Window.Pole, _own.Length);
        double[] errors = new double[_rows.Length];
        for (int i = 0; i < _rows.Length; i++)
        {
            for (int age = 0; age < _own.Length; age++)
            {
                _others[i][_own[age]] = entries[(_rows[i] * _own.Length) + age];
            }

            errors[i] = _readings[_rows[i] + 1] - curve.Invert(VectorOps.Dot(_others[i], unknowns.AsSpan(Coefficients)));
        }

        return errors;
    }

    /// <summary>The sums of the products of the predictions' derivatives and the errors.</summary>
    private Matrix<double> Moments(double[] unknowns, double[] errors)
    {
        const double Nudge = 1e-6;
        double[][] nudged = [.. Enumerable.Range(0, Coefficients).Select(c => Errors([.. unknowns.Select((x, i) => i == c ? x + Nudge : x)]))];
        Errors(unknowns);
        OutputCurve curve = Curve(unknowns, isRounded: false);
        return SmallMatrices.Gram(unknowns.Length + 1, _rows.Length, (i, row) =>
        {
            for (int c = 0; c < Coefficients; c++)
            {
                row[c] = (errors[i] - nudged[c][i]) / Nudge;
            }

            VectorOps.Multiply(1 / curve.Slope(_readings[_rows[i] + 1] - errors[i]), _others[i], row[Coefficients..]);
            row[^1] = errors[i];
        });
    }
}
