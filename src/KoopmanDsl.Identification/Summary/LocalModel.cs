using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Identification.Summary;

/// <summary>A process model near a level of its first output: its rest there, and its slopes. Points are in the window's units.</summary>
internal sealed class LocalModel(ProcessView view, ProcessLog log)
{
    private readonly ProcessWindow _window = view.Window;
    private readonly ProcessBasis _basis = new(view.Window, view.Model.Dictionary, view.Lifting.ForProcess().Observables);

    /// <summary>Where it rests at a share of the output's span. Failing that, where the log was at that level.</summary>
    public double[] PointAt(double share)
    {
        double[] readings = log.Columns[_window.Drivers];
        double level = double.Lerp(readings.Min(), readings.Max(), share);
        int[] nearby = [.. Enumerable.Range(0, log.Rows).OrderBy(row => Math.Abs(readings[row] - level)).Take((log.Rows / 8) + 1)];
        double Logged(int signal) => signal == _window.Drivers ? level : nearby.Average(row => log.Columns[signal][row]);
        double[] guess = [.. _window.Signals.Select((scaling, signal) => scaling.ToWindow(Logged(signal)))];
        int[] free = [.. Enumerable.Range(0, _window.Inputs), .. Enumerable.Range(_window.Drivers + 1, _window.Outputs - 1)];
        bool WasLogged(double value, int signal) => value >= log.Columns[signal].Min() && value <= log.Columns[signal].Max();
        return view.RestNear(guess, free) is { } rest && free.All(signal => WasLogged(view.ToUser(signal, rest[signal]), signal))
            ? rest
            : guess;
    }

    /// <summary>The user's units for one of the window's, at a point.</summary>
    public double Unit(double[] point, int signal) =>
        (view.ToUser(signal, point[signal] + FittedThresholds.Nudge) - view.ToUser(signal, point[signal] - FittedThresholds.Nudge))
        / (2 * FittedThresholds.Nudge);

    /// <summary>J: a row for each output, and a column for each entry of the window.</summary>
    public Matrix<double> Slopes(double[] point) =>
        view.Model.Polynomials.Select(_basis.Coefficients).ToArray().ToMatrix() * TermSlopes(point);

    /// <summary>The slopes of refits that each lack a stretch of the log.</summary>
    /// <remarks>Whole stretches show a wandering load, which the errors of single steps hide.</remarks>
    public Matrix<double>[] Refits(double[] point)
    {
        int[] rows = ProcessFit.Rows(log, _window, ProcessThresholds.TrialRows);
        double noise = Math.Max(view.Model.AddedNoise(), ProcessThresholds.RoundingError);
        var regression = new ProcessRegression(new(log, _window), _basis, rows, view.Lifting.Ridge, noise);
        Matrix<double> terms = TermSlopes(point);
        Matrix<double> Refit(int fold) =>
            Enumerable.Range(0, _window.Outputs).Select(output => regression.Coefficients(output, fold)).ToArray().ToMatrix() * terms;
        return [.. Enumerable.Range(0, ProcessRegression.Folds).Select(Refit)];
    }

    private Matrix<double> TermSlopes(double[] point)
    {
        Vector<double> Terms(int entry, double shift)
        {
            double[] window = new double[_window.Registers], terms = new double[_basis.Size];
            foreach ((int signal, double value) in point.Index())
            {
                Array.ForEach(_window.RegistersOf(signal), register => window[register] = value);
            }

            window[entry] += shift;
            _basis.Evaluate(window.AsSpan(0, _window.Size), terms);
            return CreateVector.Dense(terms);
        }

        const double Nudge = FittedThresholds.Nudge;
        return CreateMatrix.DenseOfColumnVectors(
            Enumerable.Range(0, _window.Size).Select(entry => (Terms(entry, Nudge) - Terms(entry, -Nudge)) / (2 * Nudge)));
    }
}
