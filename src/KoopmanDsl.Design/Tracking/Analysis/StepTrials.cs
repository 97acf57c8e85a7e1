using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Design.Tracking.LawThresholds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>
/// Scores laws on a local plant by the absolute error after what a loop meets: steps of set points, small and large, and loads.
/// </summary>
internal sealed class StepTrials
{
    private readonly TrackingProblem _problem;
    private readonly Matrix<double> _slopes;
    private readonly double[] _halfSpans;
    private readonly Matrix<double> _travel;
    private readonly Vector<double>[] _directions;

    public StepTrials(TrackingProblem problem, Matrix<double> slopes)
    {
        (IReadOnlyList<int> tracked, int m) = (problem.Increments.Tracked, problem.Window.Inputs);
        (_problem, _slopes, _halfSpans) = (problem, slopes, [.. tracked.Select(output => problem.HalfSpans[output])]);

        // From the set points' steps, in half spans, to how far the inputs' rest moves, in half ranges.
        Matrix<double> rest = problem.Increments.Rest(slopes);
        Matrix<double> Columns(IEnumerable<int> chosen) => Matrix<double>.Build.DenseOfColumnVectors(
            chosen.Select(j => rest.Column(j) * (j < m ? problem.HalfRanges[j] : problem.HalfSpans[j - m])));
        int[] held = [.. tracked.Select(output => m + output)];
        Matrix<double> travel = (-Columns(Enumerable.Range(0, rest.ColumnCount).Except(held)).PseudoInverse() * Columns(held))
            .SubMatrix(0, m, 0, held.Length);
        IEnumerable<Vector<double>> directions = Linear.Identity(held.Length).EnumerateColumns()
            .Concat(held.Length > 1 ? [travel.Svd().VT.Row(held.Length - 1).Normalize(double.PositiveInfinity)] : []);
        (_travel, _directions) = (travel, [.. directions]);
        Large = Steps(LargeStep);
        StepTest idle = new(new double[held.Length], new double[m]);
        Loads =
        [
            .. problem.HalfRanges.Select((half, j) => idle with { Loads = [.. idle.Loads.Select((_, i) => i == j ? 2 * Load * half : 0)] }),
            .. Enumerable.Range(0, problem.Window.Outputs).Except(tracked)
                .Select(output => idle with { Offset = (output, 2 * Load * problem.HalfSpans[output]) }),
        ];
    }

    /// <summary>A step of each set point alone, and of several, one of all in the direction in which the plant moves most easily.</summary>
    public StepTest[] Large { get; }

    /// <summary>A load on each input, and one that shifts the rest of each output that is only read.</summary>
    /// <remarks>Without the second, a law could lean on such an output in place of integral action, and keep a long offset.</remarks>
    public StepTest[] Loads { get; }

    private int Tracked => _halfSpans.Length;

    /// <summary>As <see cref="Large"/>, of this share of the outputs' spans.</summary>
    public StepTest[] Steps(double size) => [.. _directions.Select(direction =>
    {
        // The inputs' travel is centred in their ranges, and the step is cut down until it fits well.
        Vector<double> step = direction * Math.Min(2 * size, WidestTravel / (_travel * direction).InfinityNorm());
        return new StepTest(
            [.. step.Zip(_halfSpans, (share, half) => share * half)],
            new double[_problem.Window.Inputs],
            [.. (_travel * step).Zip(_problem.HalfRanges, (way, half) => (((way / 2) - 1) * half, ((way / 2) + 1) * half))]);
    })];

    /// <summary>The answer to a step of each set point that is too small to meet a limit.</summary>
    public IEnumerable<StepResponse> Small(LocalLaw law) => Large.Take(Tracked).Select(test => Run(law, test with { Limits = null }));

    public double Settling(LocalLaw law) => Small(law).Select((response, i) => response.Settling(i)).Max();

    public bool Settles(Matrix<double> gains) => Small(Plain(gains)).All(response => response.HasSettled);

    public LocalLaw Plain(Matrix<double> gains) => LocalLaw.Leading(gains, Linear.Zeros(Tracked, Tracked));

    /// <summary>The best lead for these gains, and their error with it.</summary>
    /// <param name="gains">K.</param>
    /// <param name="doubt">The share of the lead that counts as error, since it is gained only as far as the model is right.</param>
    /// <remarks>
    /// The lead is a share of the samples by which the plain law lags behind the set points, beyond the dead time. Where there are several,
    /// the lag of the quickest direction and what the others add to it each get their own share.
    /// </remarks>
    public (Matrix<double> Lead, double Error) Best(Matrix<double> gains, double doubt)
    {
        LocalLaw plain = Plain(gains);
        int deadTime = _problem.Window.Signals.Take(_problem.Window.Inputs).Min(signal => signal.DeadTime);
        StepResponse[] lagging = [.. Small(plain)];
        Matrix<double> lag = Matrix<double>.Build.DenseOfColumnArrays(lagging.Select((response, j) =>
            response.Errors.Select((errors, i) => (errors.Sum() / response.Errors[j][0]) - (i == j ? deadTime + 1 : 0)).ToArray()));
        if (!lagging.All(response => response.HasSettled))
        {
            return (Linear.Zeros(Tracked, Tracked), UnsettledFactor * lagging.Sum(Error));
        }

        double quickest = lag.ForAll(double.IsFinite) ? lag.Evd().EigenValues.Min(value => value.Real) : 0;
        Matrix<double> common = quickest * Linear.Identity(Tracked), lead = Linear.Zeros(Tracked, Tracked);
        double least = Following(plain);
        foreach (Matrix<double> part in quickest <= 0 ? [] : Tracked == 1 ? [common] : (Matrix<double>[])[common, lag - common])
        {
            (Matrix<double> start, double share) = (lead, 0);
            for (double step = FirstLeadStep; step > FinestLeadStep; step /= 2)
            {
                foreach (double trial in ((double[])[share + step, share - step]).Where(trial => trial > 0))
                {
                    if (Following(LocalLaw.Leading(gains, start + (trial * part))) is var error && error < least)
                    {
                        (share, lead, least) = (trial, start + (trial * part), error);
                        break;
                    }
                }
            }
        }

        double gained =
            Large.Sum(test => (lead * Vector<double>.Build.Dense(test.SetPoints)).Zip(_halfSpans, (x, half) => Math.Abs(x) / half).Sum());
        return (lead, least + Rejecting(plain) + (doubt * gained));
    }

    public double Error(LocalLaw law) => Following(law) + Rejecting(law);

    /// <summary>A load comes and goes for each move of a set point.</summary>
    private double Rejecting(LocalLaw law) => 2 * Loads.Sum(test => Error(Run(law, test)));

    private double Following(LocalLaw law) => Large.Sum(test =>
    {
        int main = Enumerable.Range(0, Tracked).MaxBy(i => Math.Abs(test.SetPoints[i]) / _halfSpans[i]);
        StepResponse large = Run(law, test);
        StepResponse small = large.IsClamped(test) ? Run(law, test with { Limits = null }) : large;
        double overshoot = Math.Max(large.Overshoot(main), small.Overshoot(main));
        double error = (LargeShare * Error(large)) + ((1 - LargeShare) * Error(small));
        return error * (1 + (OvershootPrice * Math.Max(overshoot - FreeOvershoot, 0)));
    });

    private StepResponse Run(LocalLaw law, StepTest test) => StepResponse.Of(_problem.Increments, _slopes, law, test, _problem.Patience);

    private double Error(StepResponse response) => response.Errors.Zip(_halfSpans, (errors, half) => errors.Sum(Math.Abs) / half).Sum();
}
