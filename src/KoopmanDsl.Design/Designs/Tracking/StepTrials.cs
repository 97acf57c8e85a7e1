using KoopmanDsl.Design.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design.Designs.Tracking;

/// <summary>Scores laws on a local plant by the absolute error after what a loop meets: small and large steps of set points, and loads.</summary>
internal sealed class StepTrials
{
    /// <summary>A large step, of an output's span in the log.</summary>
    private const double LargeStep = 0.4;

    /// <summary>A load, of an input's range.</summary>
    private const double Load = 0.05;

    private const double FreeOvershoot = 0.05;

    private readonly TrackingProblem _problem;
    private readonly Matrix<double> _slopes;
    private readonly StepTest[] _large, _loads;

    public StepTrials(TrackingProblem problem, Matrix<double> slopes)
    {
        (_problem, _slopes) = (problem, slopes);
        (IReadOnlyList<int> tracked, int m) = (problem.Increments.Tracked, problem.Window.Inputs);
        Matrix<double> rest = problem.Increments.Rest(slopes);
        Matrix<double> free = Matrix<double>.Build.DenseOfColumnVectors(Enumerable.Range(0, rest.ColumnCount)
            .Where(j => !tracked.Contains(j - m)).Select(j => rest.Column(j) * (j < m ? problem.HalfRanges[j] : 1))).PseudoInverse();
        _large = [.. tracked.Select((output, i) =>
        {
            // The inputs' travel to the new rest is centred in their ranges, and the step is cut down until it fits well.
            double size = 2 * LargeStep * problem.HalfSpans[output];
            double[] travel = [.. (free * rest.Column(m + output) * -size).Take(m)];
            double cut = Math.Min(1, 1.3 / travel.Max(Math.Abs));
            return new StepTest(
                Only(i, tracked.Count, cut * size),
                new double[m],
                [.. travel.Select((t, j) => (((cut * t / 2) - 1) * problem.HalfRanges[j], ((cut * t / 2) + 1) * problem.HalfRanges[j]))]);
        })];
        _loads = [.. problem.HalfRanges.Select((half, j) => new StepTest(new double[tracked.Count], Only(j, m, 2 * Load * half)))];
    }

    /// <summary>The answer to a step of each set point that is too small to meet a limit.</summary>
    public IEnumerable<StepResponse> Small(LocalLaw law) => _large.Select(test => Run(law, test with { Limits = null }));

    public double Settling(LocalLaw law) => Small(law).Select((response, i) => response.Settling(i)).Max();

    public LocalLaw Plain(Matrix<double> gains) => LocalLaw.Leading(gains, SmallMatrices.Zeros(_large.Length, _large.Length));

    /// <summary>These gains with the best lead, and their error with it.</summary>
    /// <remarks>The lead is a share of the samples by which the plain law lags behind a set point, beyond the dead time.</remarks>
    public (Matrix<double> Lead, double Error) Best(Matrix<double> gains)
    {
        LocalLaw plain = Plain(gains);
        int deadTime = _problem.Window.Signals.Take(_problem.Window.Inputs).Min(signal => signal.DeadTime);
        Matrix<double> lag = Matrix<double>.Build.DenseOfColumnArrays(Small(plain).Select((response, j) =>
            response.Errors.Select((errors, i) => (errors.Sum() / response.Errors[j][0]) - (i == j ? deadTime + 1 : 0)).ToArray()));
        (double share, LocalLaw best, double least) = (0, plain, Following(plain));
        bool isLagging = lag.ForAll(double.IsFinite) && lag.Evd().EigenValues.All(value => value.Real > 0);
        for (double step = 0.5; isLagging && step > 0.02; step /= 2)
        {
            foreach (double trial in ((double[])[share - step, share + step]).Where(trial => trial > 0))
            {
                LocalLaw law = LocalLaw.Leading(gains, trial * lag);
                (share, best, least) = Following(law) is var error && error < least ? (trial, law, error) : (share, best, least);
            }
        }

        return (isLagging ? share * lag : SmallMatrices.Zeros(lag.RowCount, lag.RowCount), Error(best));
    }

    /// <summary>A load comes and goes for each move of a set point.</summary>
    public double Error(LocalLaw law) => Following(law) + (2 * _loads.Sum(test => Error(Run(law, test))));

    private static double[] Only(int index, int count, double value) => [.. Enumerable.Range(0, count).Select(i => i == index ? value : 0)];

    private double Following(LocalLaw law) => _large.Select((test, i) =>
    {
        (StepResponse large, StepResponse small) = (Run(law, test), Run(law, test with { Limits = null }));
        double overshoot = Math.Max(large.Overshoot(i), small.Overshoot(i));
        return ((0.75 * Error(large)) + (0.25 * Error(small))) * (1 + (1.5 * Math.Max(overshoot - FreeOvershoot, 0)));
    }).Sum();

    private StepResponse Run(LocalLaw law, StepTest test) => StepResponse.Of(_problem.Increments, _slopes, law, test);

    private double Error(StepResponse response) =>
        response.Errors.Select((errors, i) => errors.Sum(Math.Abs) / _problem.HalfSpans[_problem.Increments.Tracked[i]]).Sum();
}
