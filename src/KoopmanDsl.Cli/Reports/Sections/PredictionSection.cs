using KoopmanDsl.Design;
using KoopmanDsl.Generators.Parsing.Equations;
using MathNet.Numerics.Statistics;
using OxyPlot;
using static System.FormattableString;

namespace KoopmanDsl.Cli.Reports;

/// <summary>Measured against predicted outputs: one step ahead, and in free run where the data have a long enough episode.</summary>
internal static class PredictionSection
{
    private const int ShortestRun = 10;

    public static Html Of(Subject subject)
    {
        (IReadOnlyList<Sample> samples, IReadOnlyList<Sample> run) = subject.Data;
        double[][] oneStep = [.. samples.Select(sample => subject.Model.Predict(sample.Window, sample.Input))], freeRun = FreeRun(subject);
        IEnumerable<Html> Figures(Signal signal, int output)
        {
            double[] Values(IEnumerable<double[]> rows) => [.. rows.Select(row => row[output] + signal.Nominal)];
            static double Error(double[] a, double[] b) => a.Zip(b, (x, y) => x - y).RootMeanSquare();
            (double[] measured, double[] predicted) = (Values(samples.Select(sample => sample.Output)), Values(oneStep));
            yield return new Chart(new($"measured {signal.Name}", measured), new($"predicted {signal.Name}", measured))
                .Diagonal("exact")
                .Dots("window", Chart.Blue, measured.Zip(predicted))
                .Figure($"step{output}", Invariant($"{signal.Name}, one step ahead. The RMS error is {Error(measured, predicted):G3}."));
            if (run.Count >= ShortestRun)
            {
                (measured, predicted) = (Values(run.Select(sample => sample.Output)), Values(freeRun));
                int diverged = Array.FindIndex(predicted, value => !(Math.Abs(value - signal.Nominal) < 1e3 * (signal.Max - signal.Min)));
                yield return new Chart(new("sample", [0, run.Count - 1]), new(signal.Name, measured))
                    .Line("measured", Chart.Grey, measured.Select((y, k) => ((double)k, y)), thickness: 2)
                    .Line("predicted", Chart.Blue, predicted.Select((y, k) => ((double)k, y)), LineStyle.Solid, thickness: 1)
                    .Figure($"run{output}", $"{signal.Name} in free run, from the inputs alone. " + (diverged < 0
                        ? Invariant($"The RMS error is {Error(measured, predicted):G3}.")
                        : Invariant($"It diverges at step {diverged}, as any model of an unstable plant does without feedback.")));
            }
        }

        return ReportPage.Section(
            "prediction",
            "Measured against predicted",
            Invariant($"The figures show {samples.Count} windows spread evenly over the data that the model was made from."),
            subject.Lifting.Outputs.SelectMany(Figures));
    }

    private static double[][] FreeRun(Subject subject)
    {
        double[] window = [.. subject.Data.Run[0].Window];
        double[][] outputs = new double[subject.Data.Run.Count][];
        foreach ((int step, Sample sample) in subject.Data.Run.Index())
        {
            outputs[step] = subject.Model.Predict(window, sample.Input);
            subject.Lifting.Layout().Shift(window, sample.Input, outputs[step]);
        }

        return outputs;
    }
}
