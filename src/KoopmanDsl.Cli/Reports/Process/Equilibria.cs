using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Processes;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Cli.Reports;

/// <summary>Where a process model can rest, stably or not. A point has each input, disturbance and output, in the user's units.</summary>
internal sealed class Equilibria
{
    private const int MostIterations = 30, MostSteps = 200;

    // In the window's units, where the log spans about ±1.
    private const double Nudge = 1e-5, Tolerance = 1e-9, LongestMove = 0.3, Pace = 0.04;

    private readonly ProcessWindow _window;
    private readonly ProcessPredictor _predictor;

    public Equilibria(ProcessView model, Excerpt data)
    {
        (_window, _predictor, Rows) = (model.Model.Window, model.Predictor(), [.. data.Samples.Select(model.Row)]);
        double[][] all = [.. Rows, .. data.Run.Select(model.Row)];
        Ranges = [.. model.Signals.Select((_, i) => (all.Min(row => row[i]), all.Max(row => row[i])))];
    }

    /// <summary>Samples spread over the log.</summary>
    public double[][] Rows { get; }

    public (double Low, double High)[] Ranges { get; }

    public static double[] Mean(IEnumerable<double[]> rows) => [.. rows.First().Select((_, i) => rows.Average(row => row[i]))];

    public double Span(int signal) => Ranges[signal].High - Ranges[signal].Low;

    /// <summary>A point of rest near the guess that differs from it only in the free signals, or null if none is found.</summary>
    public double[]? Near(double[] guess, int[] free) => Project(ToWindow(guess), free) is { } point ? ToUser(point) : null;

    /// <summary>The points of rest as one driver moves and the others stay. It steps along the curve, so a fold is no end.</summary>
    public double[][] Curve(double[] guess, int driver)
    {
        int[] free = [driver, .. Enumerable.Range(_window.Drivers, _window.Outputs)];
        if (Project(ToWindow(guess), free) is not { } start)
        {
            return [];
        }

        Vector<double> Tangent(double[] point) => Jacobian(point, free).Svd().VT.Row(free.Length - 1);
        IEnumerable<double[]> Branch(Vector<double> heading)
        {
            double[] point = start;
            for (int step = 0; step < MostSteps && Project(Moved(point, free, Pace * heading), free) is { } next; step++)
            {
                double[] user = ToUser(point = next);
                yield return user;
                if (free.Any(i => Math.Abs(user[i] - ((Ranges[i].Low + Ranges[i].High) / 2)) > (i == driver ? 0.5 : 0.75) * Span(i)))
                {
                    break;
                }

                Vector<double> tangent = Tangent(point);
                heading = tangent * heading < 0 ? -tangent : tangent;
            }
        }

        return [.. Branch(-Tangent(start)).Reverse(), ToUser(start), .. Branch(Tangent(start))];
    }

    private static double[] Moved(double[] point, int[] free, Vector<double> move) =>
        [.. point.Select((value, i) => Array.IndexOf(free, i) is >= 0 and int place ? value + move[place] : value)];

    private double[] ToWindow(double[] point) => [.. point.Select((value, i) => _window.Signals[i].ToWindow(value))];

    private double[] ToUser(double[] point) => [.. point.Select((value, i) => _window.Signals[i].ToUser(value))];

    private double[]? Project(double[] point, int[] free)
    {
        for (int iteration = 0; iteration < MostIterations && point.All(value => Math.Abs(value) < 100); iteration++)
        {
            (Vector<double> drift, Matrix<double> slopes) = (Drift(point), Jacobian(point, free));
            if (!double.IsFinite(slopes.FrobeniusNorm()))
            {
                return null;
            }

            if (drift.InfinityNorm() < Tolerance)
            {
                return point;
            }

            Vector<double> move = -slopes.PseudoInverse() * drift;
            point = Moved(point, free, move * Math.Min(1, LongestMove / move.InfinityNorm()));
        }

        return null;
    }

    /// <summary>How far each output moves in one sample, if every signal has stood at this point for ever.</summary>
    private Vector<double> Drift(double[] point)
    {
        (double[] row, int drivers) = (ToUser(point), _window.Drivers);
        _predictor.Reset();
        double[] next = _predictor.Step(row.AsSpan(0, drivers), row.AsSpan(drivers));
        return Vector<double>.Build.Dense(next.Length, i => _window.Signals[drivers + i].ToWindow(next[i]) - point[drivers + i]);
    }

    private Matrix<double> Jacobian(double[] point, int[] free)
    {
        Vector<double> drift = Drift(point);
        return Matrix<double>.Build.DenseOfColumnVectors(
            free.Select(signal => (Drift([.. point.Select((value, i) => i == signal ? value + Nudge : value)]) - drift) / Nudge));
    }
}
