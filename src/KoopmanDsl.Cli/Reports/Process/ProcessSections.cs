using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Processes;

namespace KoopmanDsl.Cli.Reports;

/// <summary>What a report shows of a process model.</summary>
internal static class ProcessSections
{
    private const int MostTerms = 8;

    public static Html Of(Subject subject, ProcessView model) =>
        Html.Join([StaticCurveSection.Of(subject, model), CorrelationSection.Of(model, subject.Clock), Brief(subject, model)]);

    private static Html Brief(Subject subject, ProcessView view)
    {
        (ProcessModel model, int drivers) = (view.Model, view.Model.Window.Drivers);
        IEnumerable<Html> rows = model.Window.Signals.Select((signal, i) => Html.Of($"""
            <tr><td>{view.Signals[i].Name}</td><td>{signal.Centre}</td><td>{signal.Scale}</td>
            <td>{(i < drivers ? subject.Clock.Span(signal.DeadTime) : "")}</td>
            <td>{(i < drivers ? Html.Empty : Html.Of($"{model.HeldOutErrors[i - drivers]:G3}"))}</td></tr>
            """));
        Html signals = Html.Of($"""
            <table><caption>The error is the RMS one step ahead, on stretches that were left out of the fit.</caption>
            <tr><th>Signal</th><th>Centre</th><th>Scale</th><th>Dead time</th><th>Error</th></tr>{rows}</table>
            """);
        return ReportPage.Section(
            "terms",
            "The model in brief",
            $"It has {model.Describe(view.Lifting)}. The window reaches back about {subject.Clock.Span(view.Reach)}. "
            + "Each signal enters it less its centre and over its scale, and a name that ends in _1 is its newest entry. "
            + "In those units, each next output is the sum of its terms. The effect is the RMS of what a term adds.",
            [signals, .. TermsSection.Tables(subject, MostTerms)]);
    }
}
