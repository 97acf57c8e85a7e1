using KoopmanDsl.Identification.Fitted;
using MathNet.Numerics.Statistics;

namespace KoopmanDsl.Cli.Reports;

/// <summary>Measured against predicted outputs: one step ahead, and in free run where the data have a long enough episode.</summary>
internal static class PredictionSection
{
    public static Html Of(Subject subject)
    {
        IReadOnlyList<Sample> samples = subject.Data.Samples;
        double[][] oneStep = [.. samples.Select(sample => ((WindowPlant)subject.Model).Predict(sample.Window, sample.Input))];
        var run = FreeRunFigure.Of(subject);
        IEnumerable<Html> Figures(Signal signal, int output)
        {
            double[] Values(IEnumerable<double[]> rows) => [.. rows.Select(row => row[output] + signal.Nominal)];
            (double[] measured, double[] predicted) = (Values(samples.Select(sample => sample.Output)), Values(oneStep));
            double error = measured.Zip(predicted, (x, y) => x - y).RootMeanSquare();
            yield return new Chart(new($"measured {signal.Name}", measured), new($"predicted {signal.Name}", measured))
                .Diagonal("exact")
                .Dots("window", Chart.Blue, measured.Zip(predicted))
                .Figure($"step{output}", Invariant($"{signal.Name}, one step ahead. The RMS error is {error:G3}."));
            yield return run?.Figure(output, Frame.Half) ?? Html.Empty;
        }

        return ReportPage.Section(
            "prediction",
            "Measured against predicted",
            Invariant($"The figures show {samples.Count} windows spread evenly over the data that the model was made from."),
            subject.Lifting.Outputs.SelectMany(Figures));
    }
}
