using KoopmanDsl.Design.Tracking;
using OxyPlot;

namespace KoopmanDsl.Cli.Reports;

/// <summary>A run against each limit of an output, and against each rate.</summary>
internal static class LimitSection
{
    public const string Id = "limits", Title = "Runs against the limits";

    /// <summary>Empty for a design that declares no such limit.</summary>
    public static Html Of(Comparison comparison, Clock clock) => LimitRun.All(comparison) is { Count: > 0 } runs
        ? Html.Of($"""
            <section id="{Id}"><h2>{Title}</h2>
            <p>Each run presses on one limit, on the fitted model and without noise. Ranges and rates are kept by construction.
            A limit on an output is only predicted, so on the plant it holds as far as the model does.</p>
            <div class="figures">{runs.Select((run, index) => Figure(run, index, clock))}</div></section>
            """)
        : Html.Empty;

    private static Html Figure(LimitRun run, int index, Clock clock)
    {
        Chart chart = new(clock.Over(run.Values.Length), new(run.Name, [.. run.Values, .. run.Limits]));
        foreach (double limit in run.Limits)
        {
            chart.Line("limit", Chart.Grey, [(0, limit), (clock.At(run.Values.Length), limit)], LineStyle.Dash);
        }

        return chart.Line(ResponseSection.OwnName, Chart.Blue, clock.Series(run.Values), thickness: 1.8)
            .Figure($"limit{index}", run.Account);
    }
}
