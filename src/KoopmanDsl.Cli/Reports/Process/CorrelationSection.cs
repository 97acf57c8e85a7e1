using KoopmanDsl.Identification.Fitted;

namespace KoopmanDsl.Cli.Reports;

/// <summary>Each output's residual against its own past and that of the inputs.</summary>
internal static class CorrelationSection
{
    private const int MostFigures = 12;

    public static Html Of(ProcessView model, Clock clock)
    {
        if (model.Residuals is not { } residuals)
        {
            return Html.Empty;
        }

        int drivers = model.Model.Window.Drivers, perOutput = Math.Max((MostFigures / residuals.Outputs.Length) - 1, 1);
        Html Figure(int output, int source)
        {
            (int stride, double band, double[] values) = residuals.Outputs[output][source];
            (double X, double Y)[] points = [.. values.Select((value, i) => (clock.At(1 + (i * stride)), value))];
            double end = clock.At(2 + ((values.Length - 1) * stride)), top = values.Select(Math.Abs).Append(2 * band).Max();
            ILookup<bool, (double X, double Y)> isOutside = points.ToLookup(point => Math.Abs(point.Y) > band);
            string with = source == drivers ? "its own past" : $"earlier values of {model.Signals[source].Name}";
            Scale up = new(source == drivers ? "autocorrelation" : "cross-correlation", [-top, top]);
            return new Chart(new($"lag ({clock.Unit})", [0, end]), up)
                .Band("99% confidence band", Chart.Grey, [(0, -band, band), (end, -band, band)])
                .Dots("inside", Chart.Blue, isOutside[false], size: 2.5)
                .Dots("outside", Chart.Orange, isOutside[true], OxyPlot.MarkerType.Triangle, size: 3)
                .Figure(
                    $"correlation{output}-{source}",
                    Invariant($"The residual of {model.Lifting.Outputs[output].Name} with {with}. ")
                    + Invariant($"Lags outside the band: {isOutside[true].Count()} of {points.Length}."));
        }

        static double Excess(Correlogram series) => series.Values.Select(Math.Abs).Append(0).Max() / series.Band;
        return ReportPage.Section(
            "correlations",
            "Residual correlations",
            Invariant($"The residual is the error of one step, at {residuals.Count} samples of the log. ")
            + "Sensor noise alone can put its autocorrelation outside the band at short lags. "
            + "A correlation with an input that is far outside is an effect that the model has missed."
            + (perOutput < drivers ? " Only the inputs with the strongest correlations are shown." : ""),
            residuals.Outputs.SelectMany((series, output) => Enumerable.Range(0, drivers)
                .OrderByDescending(driver => Excess(series[driver])).Take(perOutput).Order().Prepend(drivers)
                .Select(source => Figure(output, source))));
    }
}
