using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Identification.Fitted.FittedThresholds;

namespace KoopmanDsl.Identification.Fitted;

/// <summary>Where a process model can rest, stably or not. A point has each input, disturbance and output, in the user's units.</summary>
internal sealed class Equilibria
{
    private readonly ProcessView _model;

    public Equilibria(ProcessView model, Excerpt data)
    {
        (_model, Rows) = (model, [.. data.Samples.Select(model.Row)]);
        double[][] all = [.. Rows, .. data.Run.Select(model.Row)];
        Ranges = [.. model.Signals.Select((_, i) => (all.Min(row => row[i]), all.Max(row => row[i])))];
    }

    /// <summary>Samples spread over the log.</summary>
    public double[][] Rows { get; }

    public (double Low, double High)[] Ranges { get; }

    public static double[] Mean(IEnumerable<double[]> rows) => [.. rows.First().Select((_, i) => rows.Average(row => row[i]))];

    public double Span(int signal) => Ranges[signal].High - Ranges[signal].Low;

    /// <summary>A point of rest near the guess that differs from it only in the free signals, or null if none is found.</summary>
    public double[]? Near(double[] guess, int[] free) => _model.RestNear(ToWindow(guess), free) is { } point ? _model.ToUser(point) : null;

    /// <summary>The points of rest as one driver moves and the others stay. It steps along the curve, so a fold is no end.</summary>
    public double[][] Curve(double[] guess, int driver)
    {
        int[] free = [driver, .. Enumerable.Range(_model.Window.Drivers, _model.Window.Outputs)];
        if (_model.RestNear(ToWindow(guess), free) is not { } start)
        {
            return [];
        }

        Vector<double> Tangent(double[] point) => _model.Slopes(point, free).Svd().VT.Row(free.Length - 1);
        IEnumerable<double[]> Branch(Vector<double> heading)
        {
            double[] point = start;
            double[]? Ahead() => _model.RestNear(Plants.Moved(point, free, CurvePace * heading), free);
            for (int step = 0; step < MostCurveSteps && Ahead() is { } next; step++)
            {
                double[] user = _model.ToUser(point = next);
                yield return user;
                if (free.Any(signal => Outside(signal, user[signal]) > (signal == driver ? 0 : CurveMargin)))
                {
                    break;
                }

                Vector<double> tangent = Tangent(point);
                heading = tangent * heading < 0 ? -tangent : tangent;
            }
        }

        return [.. Branch(-Tangent(start)).Reverse(), _model.ToUser(start), .. Branch(Tangent(start))];
    }

    /// <summary>How far a value lies outside the log's range of its signal, as a share of that range.</summary>
    private double Outside(int signal, double value) => Math.Max(Ranges[signal].Low - value, value - Ranges[signal].High) / Span(signal);

    private double[] ToWindow(double[] point) => [.. point.Select((value, i) => _model.Window.Signals[i].ToWindow(value))];
}
