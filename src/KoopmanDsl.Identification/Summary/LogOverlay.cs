using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Logs;
using KoopmanDsl.Model.Serialization;
using static KoopmanDsl.Identification.Summary.SummaryThresholds;

namespace KoopmanDsl.Identification.Summary;

/// <summary>A process model's free run over its whole log, thinned out for a figure. No proof rests on it.</summary>
/// <param name="Stride">The rows of the log from one point to the next.</param>
/// <param name="Signals">The points of each input, disturbance and output, then of each output's run, in the user's units.</param>
/// <param name="Errors">Each output's RMS error, over all rows.</param>
/// <param name="Stretch">The rows after which each run starts again from the readings, or 0 where one run lasts an episode.</param>
internal sealed record LogOverlay(int Stride, double[][] Signals, double[] Errors, int Stretch)
{
    public static LogOverlay Of(ProcessView model, ProcessLog log)
    {
        var run = ProcessFreeRun.Of(model.Lifting, model.Model, log);

        // An error that grows at a steady rate is still small halfway to where it has left the log.
        int lasts = log.Rows / (log.Episodes.Count + run.Restarts);
        int stretch = run.Restarts == 0 ? 0 : Math.Max(lasts / 2, ShortestStretch);
        run = stretch == 0 ? run : ProcessFreeRun.InStretches(model.Lifting, model.Model, log, stretch);
        double[][] signals = [.. log.Columns, .. run.Outputs];
        int stride = ((log.Rows - 1) / Math.Min(MostDrawnRows, MostDrawnNumbers / signals.Length)) + 1;
        double[] Thinned(double[] values)
        {
            double pixel = (values.Max() - values.Min()) / 1000;
            return [.. values.Where((_, row) => row % stride == 0).Select(value => pixel > 0 ? RoundNumbers.Near(value, pixel) : value)];
        }

        return new(stride, [.. signals.Select(Thinned)], run.Errors(log), stretch);
    }

    /// <exception cref="FormatException">It is misshapen.</exception>
    public static LogOverlay FromJson(Json json, int drivers, int outputs)
    {
        IReadOnlyList<Json> signals = json["signals"].AsArray(drivers + (2 * outputs));
        int points = Math.Clamp(signals[0].Items.Count, 1, MostDrawnRows);
        return new(
            json["stride"].AsInteger(1, 1_000_000),
            [.. signals.Select(signal => signal.AsNumbers(points))],
            [.. json["errors"].AsArray(outputs).Select(error => error.AsExtendedNumber())],
            json["stretch"].AsInteger(0));
    }

    public Json ToJson() =>
        Json.Object(("stride", Stride), ("stretch", Stretch), ("errors", Json.Array(Errors)), ("signals", Json.Array(Signals)));
}
