using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Identification.Processes.CurveThresholds;

namespace KoopmanDsl.Identification.Processes;

/// <summary>Learns the rising curve of a sensor or an actuator through which a linear model predicts one output best.</summary>
/// <remarks>
/// The error is that of the reading. log g′ is a cubic spline. Its coefficients and the model's are found together, by Levenberg and
/// Marquardt's method. The unknowns are the spline's coefficients, then the weight of each window entry, then the constant.
/// </remarks>
internal sealed class CurveFit
{
    private const int Segments = 64;

    /// <summary>Of a cubic B-spline on nine knots.</summary>
    public const int Coefficients = 11;

    private readonly FilteredLog _log;
    private readonly int[] _rows, _own;
    private readonly double[] _readings, _points, _stretches;
    private readonly double[][] _others;
    private readonly int _output, _deadTime;
    private readonly bool _isOwn;

    // The most that log g′ may differ from its mean. A law inverts an actuator's curve, and so must not meet a flat stretch.
    private readonly double _steepest;

    private CurveFit(FilteredLog log, int signal, int output, int[] rows)
    {
        (_log, _rows, _own, _output) = (log, rows, log.Window.RegistersOf(signal)[..log.Window.Delay], output);
        (_isOwn, _deadTime) = (signal == log.Window.Drivers + output, log.Window.Signals[signal].DeadTime);
        _steepest = _isOwn ? 4 : 2;
        _readings = Array.ConvertAll(log.Log.Columns[signal], (log.Window.Signals[signal] with { Curve = null }).ToWindow);
        double low = Math.Floor(_readings.Min() * 64) / 64, high = Math.Ceiling(_readings.Max() * 64) / 64;
        _points = [.. Enumerable.Range(0, Segments + 1).Select(i => low + ((high - low) * i / Segments))];
        _stretches = [.. rows.Select(row => log.Stretch(row, output))];
        _others = [.. rows.Select(row =>
        {
            double[] window = [.. new double[log.Window.Size], 1];
            log.Read(row, window);
            return window;
        })];
    }

    /// <summary>The curve of an input, or of that output itself. It must vary in the log.</summary>
    public static OutputCurve Run(FilteredLog log, int signal, int output, int[] rows, CancellationToken cancellation)
    {
        var fit = new CurveFit(log, signal, output, rows);
        double[] unknowns = fit.LinearFit(), errors = fit.Errors(unknowns);
        double damping = FirstDamping;
        for (int iteration = 0; iteration < Iterations && damping < MostDamping; iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            double stiffness = Stiffness * VectorOps.SquaredNorm(errors) / errors.Length, cost = Cost(unknowns, errors, stiffness);
            Matrix<double> moments = fit.Moments(unknowns, errors);
            for (; damping < MostDamping; damping *= 10)
            {
                double[] trial = fit.Stepped(unknowns, moments, stiffness, damping), trialErrors = fit.Errors(trial);
                if (Cost(trial, trialErrors, stiffness) is var lower && lower < cost)
                {
                    bool hasConverged = lower > Converged * cost && damping < TrustedDamping;
                    (unknowns, errors, damping) = (trial, trialErrors, hasConverged ? MostDamping : damping / 10);
                    break;
                }
            }
        }

        return fit.Curve(unknowns);
    }

    private static double Bend(double[] unknowns, int i) => unknowns[i - 1] - (2 * unknowns[i]) + unknowns[i + 1];

    private static double Cost(double[] unknowns, double[] errors, double stiffness) =>
        VectorOps.SquaredNorm(errors) + (stiffness * Enumerable.Range(1, Coefficients - 2).Sum(i => Math.Pow(Bend(unknowns, i), 2)));

    private double[] Stepped(double[] unknowns, Matrix<double> moments, double stiffness, double damping)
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
            normal[i, i] += i < Coefficients ? Math.Max(damping, LeastDamping) * typical : WeightRidge * normal[i, i];
        }

        normal.FactorInPlace();
        normal.SolveFactored(step);
        VectorOps.AddScaled(1, unknowns, step);
        double mean = step[..Coefficients].Average();
        return [.. step.Select((value, i) => i < Coefficients ? Math.Clamp(value - mean, -_steepest, _steepest) : value)];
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
        return Stepped(unknowns, moments, 0, Held);
    }

    /// <summary>The curve at every row of the log. Its points are evenly spaced, so none has to be searched for.</summary>
    private double[] Applied(OutputCurve curve)
    {
        (double[] values, double low, double perUnit) = ([.. curve.Values], _points[0], Segments / (_points[^1] - _points[0]));
        return Array.ConvertAll(_readings, reading =>
        {
            double at = (reading - low) * perUnit;
            int segment = Math.Min((int)at, Segments - 1);
            return values[segment] + ((at - segment) * (values[segment + 1] - values[segment]));
        });
    }

    /// <summary>Also puts this curve's entries into the windows, for <see cref="Moments"/>.</summary>
    private double[] Errors(double[] unknowns)
    {
        OutputCurve curve = Curve(unknowns, isRounded: false);
        double[] entries = FilteredLog.Filter(_log.Log, Applied(curve), _log.Window.Pole, _own.Length);
        double[] errors = new double[_rows.Length];
        for (int i = 0; i < _rows.Length; i++)
        {
            for (int age = 0; age < _own.Length; age++)
            {
                _others[i][_own[age]] = entries[((_rows[i] - _deadTime) * _own.Length) + age];
            }

            double predicted = VectorOps.Dot(_others[i], unknowns.AsSpan(Coefficients));
            errors[i] = _isOwn
                ? _readings[_rows[i] + 1] - curve.Invert(predicted)
                : (_log.Next(_rows[i], _output) - predicted) / _stretches[i];
        }

        return errors;
    }

    /// <summary>The sums of the products of the predictions' derivatives and the errors.</summary>
    private Matrix<double> Moments(double[] unknowns, double[] errors)
    {
        const double Nudge = 1e-6;
        double[][] nudged =
            [.. Enumerable.Range(0, Coefficients).Select(c => Errors([.. unknowns.Select((x, i) => i == c ? x + Nudge : x)]))];
        Errors(unknowns);
        OutputCurve curve = Curve(unknowns, isRounded: false);
        return Linear.Gram(unknowns.Length + 1, _rows.Length, (i, row) =>
        {
            for (int c = 0; c < Coefficients; c++)
            {
                row[c] = (errors[i] - nudged[c][i]) / Nudge;
            }

            VectorOps.Multiply(
                1 / (_isOwn ? curve.Slope(_readings[_rows[i] + 1] - errors[i]) : _stretches[i]), _others[i], row[Coefficients..]);
            row[^1] = errors[i];
        });
    }
}
