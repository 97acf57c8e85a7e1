using KoopmanDsl.Design.Tracking;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Simulation;
using KoopmanDsl.Verification;
using OxyPlot;

namespace KoopmanDsl.Cli.Reports;

/// <summary>The law's responses to set points, disturbances and loads at each operating point, beside those of the best PID.</summary>
internal static class ResponseSection
{
    public const string Id = "responses", Title = "Set-point and load responses", OwnName = "this controller", PidName = "best PID";

    /// <summary>With more stages than this, their words would run into each other.</summary>
    private const int MostWords = 6;

    public static Html Of(Comparison comparison, Clock clock) => Html.Of($"""
        <section id="{Id}"><h2>{Title}</h2>
        <p>The controller runs on the fitted nonlinear model, within the inputs' limits and without noise.
        These responses show what the law does, and are no test of the model: only the plant can give that.</p>
        {Scores(comparison, clock)}
        {comparison.Programme.Scenarios.Select((_, index) => Scenario(comparison, clock, index))}</section>
        """);

    private static Html Scores(Comparison comparison, Clock clock)
    {
        string limits = $"a sensitivity peak of {Bounds.Above(comparison.Peak)} and an input noise of {Bounds.Percent(comparison.Noise)}";
        string account = comparison.Pid is not null
            ? $"The PID has anti-windup, and is tuned for the least error within {limits} over the whole range. "
                + (comparison.Law.Window.Inputs > 1 ? "It has one loop for each set point, in the best pairing that was found. " : "")
                + (comparison.Law.Window.Disturbances > 0 ? "It has no feedforward. " : "")
            : comparison.HasSoughtPid ? $"No PID was found that holds this plant within {limits}."
            : comparison.Loops.Count == 0 ? "This design was stored without a PID to compare it with. Design it again to see one."
            : "";
        static string Error(double share) => double.IsNaN(share) ? "" : double.IsFinite(share) ? Bounds.Percent(share) : "runs away";
        static Html Row(string name, Responses? at) => at is null
            ? Html.Empty
            : Html.Of(
                $"<tr><td>{name}</td><td>{Error(at.Error)}</td><td>{Error(at.AfterSetPoints)}</td><td>{Error(at.AfterLoads)}</td></tr>");
        return Html.Of($"""
            <div class="figures"><table><caption>The mean error over the runs below, as a share of the set points' span.</caption>
            <tr><th>On the model</th><th>In all</th><th>After set points</th><th>After loads</th></tr>
            {Row("This controller", comparison.Own)}{Row("The best PID", comparison.Pid)}</table>
            <div>{account}</div></div>
            """);
    }

    private static Html Scenario(Comparison comparison, Clock clock, int index)
    {
        (Programme programme, TrackingLaw law, Signal[] signals) = (comparison.Programme, comparison.Law, comparison.Model.Signals);
        Scenario scenario = programme.Scenarios[index];
        List<double[]>? Rows(Responses? responses) => responses?.Scenarios[index]
            .ConvertAll(double[] (at) => [.. at.Inputs, .. at.Stage.Disturbances, .. at.Outputs, .. at.Stage.SetPoints]);
        (List<double[]> own, List<double[]>? pid) = (Rows(comparison.Own)!, Rows(comparison.Pid));
        int Begins(int stage) => programme.Lead + (stage * programme.Dwell);
        Html Figure(int signal)
        {
            // In a row, the set points follow the signals.
            int? setPoint = law.Tracked.Index().Where(t => law.Window.Drivers + t.Item.Output == signal)
                .Select(t => (int?)signals.Length + t.Index).FirstOrDefault();
            double reach = 4 * law.Window.Signals[signal].Scale, least = reach / 1000;
            double[] shown =
            [
                .. own.Concat(pid ?? []).SelectMany(row => new[] { row[signal], row[setPoint ?? signal] })
                    .Where(value => signal < law.Window.Inputs || Math.Abs(value - scenario.Start[signal]) < reach),
                scenario.Start[signal] - least,
                scenario.Start[signal] + least,
            ];
            Chart chart = new(clock.Over(Begins(scenario.Stages.Count)), new(signals[signal].Name, shown));
            foreach ((int i, Stage stage) in scenario.Stages.Index())
            {
                chart.Event(clock.At(Begins(i)), scenario.Stages.Count <= MostWords ? stage.Word : "");
            }

            double[] limits = signal < law.Window.Inputs ? [law.Actuators[signal].Min, law.Actuators[signal].Max] : [];
            foreach (double limit in limits.Where(limit => limit >= shown.Min() && limit <= shown.Max()))
            {
                chart.Line("limit", Chart.Grey, [(0, limit), (clock.At(own.Count), limit)], LineStyle.Dash);
            }

            IEnumerable<(double X, double Y)> Series(List<double[]> rows, int column) => clock.Series(rows.Select(row => row[column]));
            chart = setPoint is { } column ? chart.Line("set point", Chart.Grey, Series(own, column), LineStyle.Dash) : chart;
            chart = pid is null ? chart : chart.Line(PidName, Chart.Orange, Series(pid, signal));
            return chart.Line(OwnName, Chart.Blue, Series(own, signal), thickness: 1.8).Figure(
                $"response{index}-{signal}",
                limits is [double min, double max]
                    ? Invariant($"The input {signals[signal].Name}, which is kept from {min:G6} to {max:G6}.")
                    : $"The output {signals[signal].Name}{(setPoint is null ? ", which is only read" : "")}.");
        }

        // Each row of the page has an output, and an input beside it.
        IEnumerable<int> order = Enumerable.Range(law.Window.Drivers, law.Window.Outputs).Index()
            .Concat(Enumerable.Range(0, law.Window.Inputs).Index()).OrderBy(signal => signal.Index).Select(signal => signal.Item);
        string events = string.Join(' ', scenario.Stages.Select((stage, i) => $"After {clock.Span(Begins(i))}, {stage.Clause}."));
        return Html.Of(
            $"""<h3>From {comparison.Describe(scenario.Start)}</h3><p>{events}</p><div class="figures">{order.Select(Figure)}</div>""");
    }
}
