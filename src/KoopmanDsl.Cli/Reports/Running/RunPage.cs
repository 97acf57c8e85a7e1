using KoopmanDsl.Cli.Running;
using KoopmanDsl.Design.Running;
using KoopmanDsl.Simulation;
using OxyPlot;

namespace KoopmanDsl.Cli.Reports;

/// <summary>The page of <c>koopman simulate</c>.</summary>
internal static class RunPage
{
    public static string Of(SimulatedRun run)
    {
        StoredLoop loop = run.Loop;
        IEnumerable<Html> figures = Trend.Order(loop).SelectMany(signal => Figures(run, signal));
        return ReportPage.Document(loop.File.Type, Html.Of($"""
            <header><h1>{loop.File.Type}: a simulated run</h1></header>
            {run.Warnings.Select(warning => Html.Of($"<p><strong>{warning}</strong></p>"))}
            {ReportPage.Section("run", "The run", string.Join(' ', run.Summary()), figures)}
            """));
    }

    private static IEnumerable<Html> Figures(SimulatedRun run, int index)
    {
        (StoredLoop loop, Signal signal) = (run.Loop, run.Loop.Signals[index]);
        double[] Series(Func<RunRow, double> value) => [.. run.Rows.Select(value)];
        Trace? setPoint = Array.IndexOf(loop.Tracked, index) is >= 0 and int place
            ? new("set point", Chart.Grey, Series(row => row.Stage.SetPoints[place]), LineStyle.Dash)
            : null;
        Chart chart =
            Trend.Of(run.Clock, signal, index < loop.Inputs, new(signal.Name, Chart.Blue, Series(row => row.Signals[index])), setPoint);
        foreach ((int sample, Stage stage) in run.Events.Where(at => at.Sample < run.Rows.Count))
        {
            chart.Event(run.Clock.At(sample), stage.Word);
        }

        string role = index < loop.Inputs ? "input" : index < loop.Drivers ? "measured disturbance" : "output";
        yield return chart.Figure($"signal{index}", $"The {role} {signal.Name}.", Frame.Wide);
        if (index < loop.Inputs && Series(row => row.Stage.Loads[index]) is var loads && loads.Any(load => load != 0))
        {
            yield return Trend.Of(run.Clock, signal, isInput: false, new Trace("load", Chart.Orange, loads))
                .Figure($"load{index}", $"The unmeasured load that is added to {signal.Name}.", Frame.Strip);
        }
    }
}
