using KoopmanDsl.Identification.Fitted;
using MathNet.Numerics.Statistics;
using static KoopmanDsl.Cli.Reports.ReportThresholds;

namespace KoopmanDsl.Cli.Reports;

/// <summary>A model's outputs over the excerpt's run, from the inputs alone. One that diverges is shown in short runs instead.</summary>
/// <param name="Subject">The model and the data.</param>
/// <param name="Runs">Where each starts, and its predictions.</param>
/// <param name="Divergence">The step at which a single run diverges, or null.</param>
internal sealed record FreeRunFigure(Subject Subject, (int First, double[][] Outputs)[] Runs, int? Divergence)
{
    /// <summary>The samples that are shown.</summary>
    public int Length => Runs[^1].First + Runs[^1].Outputs.Length;

    /// <summary>Null where the run is too short.</summary>
    public static FreeRunFigure? Of(Subject subject)
    {
        IReadOnlyList<Sample> run = subject.Data.Run;
        int warmup = Math.Min(subject.Model.Warmup, run.Count / 3);
        if (run.Count - warmup < ShortestFreeRun)
        {
            return null;
        }

        (int First, double[][] Outputs) From(int first, int steps)
        {
            ModelRun model = subject.Model.Start();
            double[][] outputs = [.. run.Take(first + steps).Select(sample => new double[sample.Output.Length])];
            for (int k = 0; k < outputs.Length; k++)
            {
                model(run[k].Window, run[k].Input, isFree: k > first, outputs[k]);
            }

            return (first, outputs[first..]);
        }

        double[] spans = [.. run[0].Output.Select((_, i) =>
        {
            double[] measured = [.. run.Concat(subject.Data.Samples).Select(sample => sample.Output[i])];
            return Math.Max(measured.Max() - measured.Min(), 1e-9 * (subject.Lifting.Outputs[i].Max - subject.Lifting.Outputs[i].Min));
        })];
        double[][] whole = From(warmup, run.Count - warmup).Outputs;
        int Exceeds(double share) => Enumerable.Range(0, whole.Length).FirstOrDefault(
            k => spans.Where((span, i) => !(Math.Abs(whole[k][i] - run[warmup + k].Output[i]) <= share * span)).Any(), -1);
        if (Exceeds(Diverged) is not (>= 0 and int divergence))
        {
            return new(subject, [(warmup, whole)], null);
        }

        int steps = Math.Max(Exceeds(Strayed), ShortestFreeRun / 2), restarts = Math.Min(whole.Length / steps, MostRestarts);
        return new(subject, [.. Enumerable.Range(0, restarts).Select(i => From(warmup + (i * steps), steps))], divergence);
    }

    public Html Figure(int output, Frame frame)
    {
        (Signal signal, Clock clock) = (Subject.Lifting.Outputs[output], Subject.Clock);
        double[] measured = [.. Subject.Data.Run.Take(Length).Select(sample => sample.Output[output] + signal.Nominal)];
        IEnumerable<double> Predicted(double[][] rows) => rows.Select(row => row[output] + signal.Nominal);
        double error = Runs.SelectMany(run => Predicted(run.Outputs).Select((y, k) => y - measured[run.First + k])).RootMeanSquare();
        string restarts = Divergence is { } step
            ? $"It diverges after {clock.Span(step)}, as any model of an unstable plant does without feedback, "
                + $"so here it starts again from the measurements every {clock.Span(Runs[0].Outputs.Length)}. "
            : "";
        string caption = Invariant($"{signal.Name} in free run, from the inputs alone. {restarts}The RMS error is {error:G3}.");
        IEnumerable<(double X, double Y)> Points((int First, double[][] Outputs) run) =>
            clock.Series(Predicted(run.Outputs).Append(double.NaN), run.First);
        return new Chart(clock.Over(Length), new(signal.Name, measured))
            .Line("measured", Chart.Grey, clock.Series(measured), thickness: 2)
            .Line("predicted", Chart.Blue, Runs.SelectMany(Points), thickness: 1)
            .Figure($"run{output}", caption, frame);
    }
}
