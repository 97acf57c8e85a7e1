using KoopmanDsl.Identification.Fitted;
using static KoopmanDsl.Cli.Reports.ReportThresholds;

namespace KoopmanDsl.Cli.Reports;

/// <summary>The model's equation for each output, the weightiest terms first.</summary>
internal static class TermsSection
{
    private const int MostTerms = 25;

    public static Html Of(Subject subject) => ReportPage.Section(
        "terms",
        "The model's terms",
        "Each next output is the sum of these terms, with every signal measured from its operating point. "
        + "A name that ends in _1 is one sample old. The effect is the RMS of what the term adds.",
        Tables(subject, MostTerms));

    public static IEnumerable<Html> Tables(Subject subject, int most) => subject.Lifting.Outputs.Select((signal, output) =>
        Table(signal, [.. subject.Model.Terms(output, subject.Data).OrderByDescending(term => term.Effect)], most));

    private static Html Table(Signal output, NamedTerm[] terms, int most)
    {
        NamedTerm[] shown = [.. terms.TakeWhile(term => term.Effect > NegligibleTerm * terms[0].Effect).Take(most)];
        IEnumerable<Html> rows = shown.Select(term =>
            Html.Of($"<tr><td><code>{term.Name}</code></td><td>{term.Coefficient}</td><td>{term.Effect:G3}</td></tr>"));
        string rest = shown.Length == terms.Length ? "" : Invariant($" Smaller terms that are not shown: {terms.Length - shown.Length}.");
        return Html.Of(
            $"<table><caption>The equation of {output.Name}.{rest}</caption>"
            + $"<tr><th>Term</th><th>Coefficient</th><th>Effect</th></tr>{rows}</table>");
    }
}
