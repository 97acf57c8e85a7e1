using KoopmanDsl.Design.Auditing;
using KoopmanDsl.Design.Running;
using OxyPlot;
using static KoopmanDsl.Design.Auditing.RoutineLog;

namespace KoopmanDsl.Cli.Reports;

/// <summary>The page of <c>koopman audit</c>.</summary>
internal static class AuditPage
{
    public static string Of(Audit audit, IEnumerable<string> advice)
    {
        Standing standing = audit.Verdict switch
        {
            AuditVerdict.Fits => Standing.Certified,
            AuditVerdict.Changed => Standing.Failed,
            _ => Standing.NoGuarantee,
        };
        IEnumerable<string> lines = [.. audit.Findings.Select(finding => finding.Message), .. advice];
        return ReportPage.Document(audit.Log.Loop.File.Type, Html.Of($"""
            <header><h1>{audit.Log.Loop.File.Type}: an audit</h1></header>
            <section id="verdict" class="{standing.ToString()}"><p>{audit.Summary}</p>
            <ul>{lines.Select(line => Html.Of($"<li>{line}</li>"))}</ul></section>
            {(audit.Plant is { } plant ? [Plant(audit.Log, plant), Loop(audit)] : Array.Empty<Html>())}
            """));
    }

    private static Html Plant(RoutineLog log, PlantAudit plant)
    {
        Html Row(JudgedPath judged) => Html.Of($"""
            <tr><td>{log.Loop.Signals[judged.Path.Input].Name} to {log.OutputName(judged.Path.Output)}</td>
            <td>{judged.Path.Gain:F2} ± {judged.Path.GainDoubt:F2}</td>
            <td>{Math.Max(judged.LowestGain, 0):F2} to {judged.HighestGain:F2}</td>
            <td>{Number(log.Time(judged.Path.Delay))} ± {log.Span(judged.Path.DelayDoubt)}</td>
            <td>± {log.Span(judged.LongestDelay)}</td></tr>
            """);
        Html table = plant.Shown.Count == 0 ? Html.Empty : Html.Of($"""
            <table class="wide"><caption>Beside the model, at the speed of the moves in this log.</caption>
            <tr><th>Path</th><th>Gain</th><th>Allowed</th><th>Further dead time</th><th>Allowed</th></tr>{plant.Shown.Select(Row)}</table>
            """);
        Html Figure(int output)
        {
            double[] readings = log.Readings(output);
            double[] Levelled(double[] errors) => [.. log.Signals.Episodes.SelectMany(run =>
            {
                double level = errors.Skip(run.Start).Take(run.Length).Average();
                return Enumerable.Range(run.Start, run.Length).Select(row => readings[row] - errors[row] + level);
            })];
            double[] ofModel = [.. readings.Zip(plant.Measured.Model.Whole[output], (reading, model) => reading - model)];
            double[] ofChanged = plant.Measured.Fits[output].Errors();
            return Trend.Of(
                    new(log.Loop.SampleTime),
                    log.Loop.Lifting.Outputs[output],
                    isInput: false,
                    new("readings", Chart.Grey, readings),
                    new("the design's model", Chart.Blue, Levelled(ofModel)),
                    plant.Shown.Count == 0 ? null : new("with the figures above", Chart.Orange, Levelled(ofChanged)))
                .Figure($"model{output}", $"{log.OutputName(output)}, and what the model makes of the logged inputs.", Frame.Wide);
        }

        return ReportPage.Section(
            "plant",
            "The plant against its model",
            plant.Expected.IsFreeRun
                ? "The model runs on the logged inputs alone. A slow gap between it and the readings is a load, and no change of the plant."
                : "The model predicts each reading from those before it.",
            [table, .. plant.Noises.Select((_, output) => Figure(output))]);
    }

    private static Html Loop(Audit audit)
    {
        (RoutineLog log, StoredLoop loop) = (audit.Log, audit.Log.Loop);
        Html Figure(int signal)
        {
            int output = signal - loop.Drivers;
            double[]? points = output >= 0 ? log.SetPoint(output) : null;
            return Trend.Of(
                    new(loop.SampleTime),
                    loop.Signals[signal],
                    signal < loop.Inputs,
                    new("logged", Chart.Blue, log.Signals.Columns[signal]),
                    points is null ? null : new("the loop on its model", Chart.Orange, audit.Behaviour!.Replayed![output]),
                    points is null ? null : new("set point", Chart.Grey, points, LineStyle.Dash))
                .Figure($"signal{signal}", $"{loop.Signals[signal].Name}, as it was logged.", output >= 0 ? Frame.Wide : Frame.Strip);
        }

        return ReportPage.Section("loop", "The loop", "The log's episodes are drawn end to end.", Trend.Order(loop).Select(Figure));
    }
}
