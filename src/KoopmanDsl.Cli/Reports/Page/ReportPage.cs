using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Model.Designs;

namespace KoopmanDsl.Cli.Reports;

/// <summary>The report as one page, with no script and nothing to fetch.</summary>
internal static class ReportPage
{
    private static readonly Html Style = Html.Trusted("""
        body { font: 16px/1.5 system-ui, sans-serif; color: #1c2128; max-width: 60rem; margin: 0 auto; padding: 1.5rem;
          overflow-wrap: anywhere; }
        h1 { margin: 0; font-size: 1.6rem; }
        h2 { margin: 2.2rem 0 .4rem; font-size: 1.2rem; border-bottom: 1px solid #d8dce1; }
        h3 { font-size: 1rem; margin-bottom: .3rem; }
        header > p, figcaption, caption { color: #57606a; font-size: .875rem; }
        #verdict { border-left: 6px solid; padding: .4rem 1.2rem; border-radius: 4px; }
        #verdict > p { font-size: 1.15rem; font-weight: 600; }
        #verdict.Certified { border-color: #1a7f37; background: #eefaf1; }
        #verdict.Doubted, #verdict.NoGuarantee { border-color: #b07800; background: #fff8e5; }
        #verdict.Unfit, #verdict.Failed { border-color: #c62828; background: #fdeeee; }
        dl { display: grid; grid-template-columns: 6rem 1fr; gap: .5rem; }
        dt { font-weight: 600; }
        dd { margin: 0; }
        .figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(24rem, 100%), 1fr)); gap: 1rem 1.5rem;
          align-items: start; }
        .legend { display: flex; flex-wrap: wrap; gap: 0 1rem; font-size: .8rem; padding-left: 3rem; }
        figure { margin: 0; break-inside: avoid; }
        .wide { grid-column: 1 / -1; }
        table { border-collapse: collapse; font-variant-numeric: tabular-nums; font-size: .9rem; width: 100%; }
        caption { text-align: left; caption-side: bottom; padding-top: .3rem; }
        th, td { padding: .15rem .6rem; text-align: right; border-bottom: 1px solid #eceef1; }
        th:first-child, td:first-child { text-align: left; }
        """);

    public static string Of(Subject subject) => Document(subject.Name, Html.Of($"""
        <header><h1>{subject.Name}</h1><p>{Declaration(subject)}</p></header>
        <section id="verdict" class="{subject.Standing.ToString()}"><p>{subject.Verdict}</p>{Paragraphs(subject.Opening)}</section>
        {Figures(subject)}
        <section id="assumptions"><h2>Assumptions</h2>{Paragraphs(subject.Assumptions)}</section>
        """));

    public static string Document(string title, Html body) => Html.Of($"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
        <title>{title}: KoopmanDsl report</title>
        <style>
        {Style}
        </style>
        </head>
        <body>
        {body}
        </body>
        </html>

        """).ToString();

    public static Html Section(string id, string title, string introduction, IEnumerable<Html> figures) =>
        Html.Of($"""<section id="{id}"><h2>{title}</h2><p>{introduction}</p><div class="figures">{figures}</div></section>""");

    public static Html Paragraphs(IEnumerable<Paragraph> paragraphs) =>
        Html.Of($"<dl>{paragraphs.Select(paragraph => Html.Of($"<dt>{paragraph.Heading}</dt><dd>{paragraph.Text}</dd>"))}</dl>");

    private static Html[] Figures(Subject subject) => subject.Model is ProcessView process
        ? [OverlaySection.Of(subject, process), Details(subject), subject.Loop ?? Html.Empty, ProcessSections.Of(subject, process)]
        :
        [
            PredictionSection.Of(subject),
            ResidualSection.Of(subject),
            subject.Loop ?? RegionSection.Of(subject, controller: null),
            TermsSection.Of(subject),
        ];

    private static Html Details(Subject subject) => subject.Findings.Except(subject.Opening).ToArray() is [_, ..] details
        ? Html.Of($"""<section id="certificate"><h2>The certificate</h2>{Paragraphs(details)}</section>""")
        : Html.Empty;

    private static Html Declaration(Subject subject)
    {
        // A process model has no operating point, and has a section on its window.
        (LiftingSpec lifting, bool isLocal) = (subject.Lifting, subject.Model is not ProcessView);
        IEnumerable<Html> Signals(string role, IEnumerable<Signal> signals) => signals.Select(signal => Html.Of(
            $"{role} {signal.Name} in [{signal.Min}, {signal.Max}]{(isLocal ? Html.Of($", at rest at {signal.Nominal}") : Html.Empty)}."));
        return Html.Join(
        [
            .. Signals("Input", lifting.Inputs),
            .. Signals("Disturbance", lifting.Disturbances),
            .. Signals(lifting.Coordinates == Coordinates.State ? "State" : "Output", lifting.Outputs),
            isLocal ? Html.Of($"Delay {lifting.Delay}, degree {lifting.Degree}.") : Html.Empty,
            subject.Clock.SampleTime is { } seconds ? Html.Of($"A sample is {seconds} s.") : Html.Empty,
            subject.IsSimulated ? Html.Of($"The data are simulated.") : Html.Empty,
        ]);
    }
}
