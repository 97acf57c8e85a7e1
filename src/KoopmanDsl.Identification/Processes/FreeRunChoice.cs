using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Matrices;
using static KoopmanDsl.Identification.Processes.ProcessThresholds;

namespace KoopmanDsl.Identification.Processes;

/// <summary>
/// Picks among the models that predict one step well by how they run free on held-out stretches, which shows what one step hides.
/// </summary>
/// <remarks>A wrong static gain, or a polynomial that is unstable somewhere, costs next to nothing one step ahead.</remarks>
internal static class FreeRunChoice
{
    private const int Horizon = 400;

    public static ProcessTrial Among(
        IReadOnlyList<ProcessTrial> finalists, LiftingSpec lifting, ProcessLog log, CancellationToken cancellation)
    {
        ProcessTrial[] near = [.. finalists.Where(trial => trial.Score < finalists[0].Score + FinalistMargin)];
        int[] rows = log.UsableRows(
            near.Max(trial => trial.Window.Delay),
            near.Max(trial => trial.Window.Signals.Max(signal => signal.DeadTime)),
            near.Max(trial => trial.Window.Memory()),
            int.MaxValue);
        double[] errors = [.. near.Select(trial =>
        {
            cancellation.ThrowIfCancellationRequested();
            return near.Length == 1
                ? 0
                : Error(new(log, trial.Window), new(trial.Window, trial.Dictionary, lifting.Observables), rows, lifting.Ridge);
        })];

        // The leader gives way only to one that is clearly better, and far less readily to one with more terms.
        double Handicap(int i) => i == 0 ? 0 : Terms(near[i]) > Terms(near[0]) ? 5 * ClearMargin : ClearMargin;
        double Cost(int i) => near[i].Score + (errors[i] / 2) + Handicap(i);

        // A true curve helps in a free run too. One that does not has only found a way to mimic a clipped sensor, or uneven noise.
        double straight = errors.Where((_, i) => !IsCurved(near[i])).DefaultIfEmpty(double.PositiveInfinity).Min();
        return errors.Min() > 2 * Math.Log(MeaninglessRun)
            ? finalists[0]
            : near[Enumerable.Range(0, near.Length).Where(i => !IsCurved(near[i]) || errors[i] < straight + ClearMargin).MinBy(Cost)];
    }

    private static bool IsCurved(ProcessTrial trial) => trial.Window.Signals.Any(signal => signal.Curve is not null);

    private static double Terms(ProcessTrial trial) => ProcessBasis.Count(trial.Window, trial.Dictionary);

    /// <summary>The mean logarithm of the outputs' squared errors, over runs that each start from a logged window.</summary>
    private static double Error(FilteredLog log, ProcessBasis basis, int[] rows, double ridge)
    {
        const double Lost = 2;
        ProcessWindow window = log.Window;
        var regression = new ProcessRegression(log, basis, rows, ridge, GoodSensorNoise);
        int firstOutput = window.Layout.FirstOutput;
        double[] squares = new double[window.Outputs], logged = new double[window.Size], own = new double[window.Size],
            terms = new double[basis.Size];
        for (int fold = 0; fold < ProcessRegression.Folds; fold++)
        {
            double[][] coefficients = [.. squares.Select((_, output) => regression.Coefficients(output, fold))];
            (int first, int end) = ProcessRegression.Stretch(fold, rows.Length);
            for (int i = first; i < end; i++)
            {
                log.Read(rows[i], logged);
                Array.Copy(logged, own, (i - first) % Horizon == 0 || rows[i] != rows[i - 1] + 1 ? own.Length : firstOutput);
                basis.Evaluate(own, terms);
                for (int output = 0; output < squares.Length; output++)
                {
                    double next = log.Next(rows[i], output), error = VectorOps.Dot(terms, coefficients[output]) - next;
                    error = Math.Abs(error) < Lost ? error : Lost;
                    OutputCurve? curve = window.Signals[window.Drivers + output].Curve;
                    squares[output] +=
                        Math.Min(Math.Pow(curve is null ? error : curve.Invert(next + error) - curve.Invert(next), 2), Lost * Lost);
                    window.Push(own, window.Drivers + output, next + error);
                }
            }
        }

        return squares.Average(sum => ProcessTrials.ScoreOf(sum / rows.Length));
    }
}
