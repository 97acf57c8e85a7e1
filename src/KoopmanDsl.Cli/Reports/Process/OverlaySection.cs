using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Summary;
using OxyPlot;

namespace KoopmanDsl.Cli.Reports;

/// <summary>A process model's free run drawn over the log, with the inputs beneath.</summary>
internal static class OverlaySection
{
    private const string Id = "prediction", Title = "The model over the log";

    public static Html Of(Subject subject, ProcessView model) =>
        model.Overlay is { } overlay ? OfLog(model, overlay, subject.Clock) : OfExcerpt(subject, model);

    private static Html OfLog(ProcessView model, LogOverlay overlay, Clock clock)
    {
        (int drivers, int outputs) = (model.Window.Drivers, model.Window.Outputs);
        Scale time = clock.Over((overlay.Stride * (overlay.Signals[0].Length - 1)) + 1);
        IEnumerable<(double X, double Y)> Series(int column) => overlay.Signals[column].Select((y, k) => (clock.At(k * overlay.Stride), y));
        Html Output(int signal)
        {
            (string name, double[] logged) = (model.Signals[signal].Name, overlay.Signals[signal]);
            (double low, double high) = (logged.Min(), logged.Max());
            IEnumerable<double> run = overlay.Signals[signal + outputs].Select(y => Math.Clamp(y, (2 * low) - high, (2 * high) - low));
            string restarts = overlay.Stretch == 0 ? "" : $" It starts again from the measurements every {clock.Span(overlay.Stretch)}.";
            string caption = Invariant($"{name} in free run.{restarts} The RMS error is {overlay.Errors[signal - drivers]:G3}.");
            return new Chart(time, new(name, [.. logged, .. run]))
                .Line("measured", OxyColor.FromAColor(140, Chart.Grey), Series(signal), thickness: 4)
                .Line("model", Chart.Blue, Series(signal + outputs), thickness: 1.2)
                .Figure($"run{signal - drivers}", caption, Frame.Wide);
        }

        string account = overlay.Stretch == 0
            ? "The model is given the logged inputs and nothing else, so it should lie on the measurements."
            : "Left to itself the model leaves the log, as any model of an unstable or drifting plant does. So it is run in stretches.";
        IEnumerable<Html> beneath =
            Enumerable.Range(0, drivers).Select(signal => Driver(model, signal, time, overlay.Signals[signal], Series(signal)));
        return ReportPage.Section(Id, Title, account, [.. Enumerable.Range(drivers, outputs).Select(Output), .. beneath]);
    }

    /// <summary>A file of an earlier release has only a stretch of its log.</summary>
    private static Html OfExcerpt(Subject subject, ProcessView model)
    {
        if (FreeRunFigure.Of(subject) is not { } run)
        {
            return ReportPage.Section(Id, Title, "No episode of the data is long enough to show a free run.", []);
        }

        Html Beneath(int signal)
        {
            double[] values = [.. subject.Data.Run.Take(run.Length).Select(sample => model.Row(sample)[signal])];
            return Driver(model, signal, subject.Clock.Over(run.Length), values, subject.Clock.Series(values));
        }

        return ReportPage.Section(
            Id,
            Title,
            $"A stretch of the log. The model follows the measurements for {subject.Clock.Span(run.Runs[0].First)}, "
            + "and then runs on its own predictions.",
            [
                .. Enumerable.Range(0, model.Window.Outputs).Select(output => run.Figure(output, Frame.Wide)),
                .. Enumerable.Range(0, model.Window.Drivers).Select(Beneath),
            ]);
    }

    private static Html Driver(ProcessView model, int signal, Scale time, double[] values, IEnumerable<(double X, double Y)> points) =>
        new Chart(time, new(model.Signals[signal].Name, values))
            .Line("logged", Chart.Grey, points)
            .Figure($"driver{signal}", $"{model.Signals[signal].Name} over the same time.", Frame.Strip);
}
