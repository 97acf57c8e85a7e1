using KoopmanDsl.Cli.Modelling;
using KoopmanDsl.Identification.Prediction;
using KoopmanDsl.Identification.Search;
using KoopmanDsl.Model.Designs;

namespace KoopmanDsl.Cli.Reports;

/// <summary>The report on a search: the findings, the log, the winner's free run, the ranking, and what to do next.</summary>
internal static class SearchPage
{
    /// <summary>Runs the winner on the test, or else on the training rows, in runs of the given length.</summary>
    public static string Of(SearchResult result, TestData? test, int? runLength, CancellationToken cancellation)
    {
        string files = string.Join(", ", result.Training.Patterns);
        IEnumerable<Paragraph> findings = result.Facts.Select(fact => new Paragraph(fact.Heading, $"{fact.Text}."))
            .Concat(result.Best.Warnings.Select(warning => new Paragraph("Finding", warning)));
        Html tune = TuneCommandLine.Of(result.Training) is { } command
            ? Html.Of($"<p>For a controller that follows set points, run</p>{Code(command)}")
            : Html.Empty;
        return ReportPage.Document($"Search of {files}", Html.Of($"""
            <header><h1>Search of {files}</h1><p>{result.Ranked.Count} candidates, ranked by their free runs on held-out rows.</p></header>
            <section id="findings"><h2>Findings</h2>{ReportPage.Paragraphs(findings)}</section>
            {LogSection.Of(result.Training.Data, result.Best.Model.Lifting, cancellation)}
            {FreeRun(result.Best.Model, test ?? new(result.Training.Data, 0, runLength), isTest: test is not null, cancellation)}
            <section id="ranking"><h2>Ranking</h2><table><tr>{SearchResult.Headings.Select(text => Html.Of($"<th>{text}</th>"))}</tr>
            {result.Table.Select(row => Html.Of($"<tr>{row.Select(cell => Html.Of($"<td>{cell}</td>"))}</tr>"))}</table></section>
            <section id="next"><h2>What next</h2>{tune}<p>To use the winner in a project, paste</p>{Code(result.Attributes)}</section>
            """));
    }

    private static Html Code(string text) => Html.Of($"""<pre style="white-space: pre-wrap">{text}</pre>""");

    private static Html FreeRun(RunnableModel model, TestData rows, bool isTest, CancellationToken cancellation)
    {
        (Envelope Measured, Envelope Predicted)[] series = [.. model.Lifting.Outputs.Select(_ => (new Envelope(), new Envelope()))];
        void Trace(ReadOnlySpan<double> predicted, ReadOnlySpan<double> measured)
        {
            for (int output = 0; output < series.Length; output++)
            {
                series[output].Measured.Add(measured[output]);
                series[output].Predicted.Add(predicted[output]);
            }
        }

        FreeRunError error = model.Run(rows.Data, rows.Warmup, rows.RunLength, Trace, cancellation);
        Html Figure(Signal signal, int output)
        {
            (double X, double Y)[] measured = [.. series[output].Measured.Points];
            return new Chart(new("step", measured.Select(point => point.X)), new(signal.Name, measured.Select(point => point.Y)))
                .Line("measured", Chart.Grey, measured, thickness: 2)
                .Line("predicted", Chart.Blue, series[output].Predicted.Points, thickness: 1)
                .Figure($"run{output}", $"{signal.Name} in free run. " + (error.Divergence is { } divergence
                    ? Invariant($"It diverges at step {divergence.Step} of a run.")
                    : Invariant($"The RMS error is {error.Rmse[output]:G4}.")));
        }

        return ReportPage.Section(
            "prediction",
            "The winner's free run",
            "From the inputs alone, on "
            + (isTest ? "the test rows, which played no part in the choice." : "the rows that it was fitted to.")
            + (rows.RunLength is { } steps ? Invariant($" It starts again from measurements every {steps} steps.") : ""),
            model.Lifting.Outputs.Select(Figure));
    }
}
