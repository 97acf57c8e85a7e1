using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Logs;
using KoopmanDsl.Model.Serialization;
using MathNet.Numerics.Statistics;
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
        (double[][] run, int stretch) = Run(model, log);
        double[][] signals = [.. log.Columns, .. run];
        int stride = ((log.Rows - 1) / Math.Min(MostDrawnRows, MostDrawnNumbers / signals.Length)) + 1;
        double[] Thinned(double[] values)
        {
            double pixel = (values.Max() - values.Min(value => double.IsNaN(value) ? double.MaxValue : value)) / 1000;
            return [.. values.Where((_, row) => row % stride == 0).Select(value => pixel > 0 ? RoundNumbers.Near(value, pixel) : value)];
        }

        return new(stride, [.. signals.Select(Thinned)], ErrorsOf(run, log), stretch);
    }

    /// <exception cref="FormatException">It is misshapen.</exception>
    public static LogOverlay FromJson(Json json, int drivers, int outputs)
    {
        IReadOnlyList<Json> signals = json["signals"].AsArray(drivers + (2 * outputs));
        int points = Math.Clamp(signals[0].Items.Count, 1, MostDrawnRows);
        return new(
            json["stride"].AsInteger(1, 1_000_000),
            [.. signals.Select(signal => signal.AsArray(points).Select(value => value.AsExtendedNumber()).ToArray())],
            [.. json["errors"].AsArray(outputs).Select(error => error.AsExtendedNumber())],
            json["stretch"].AsInteger(0));
    }

    public Json ToJson() =>
        Json.Object(("stride", Stride), ("stretch", Stretch), ("errors", Json.Array(Errors)), ("signals", Json.Array(Signals)));

    /// <summary>One run through each episode or, if that leaves the log, the longest runs that stay near it.</summary>
    private static (double[][] Run, int Stretch) Run(ProcessView model, ProcessLog log)
    {
        var run = ProcessFreeRun.Of(model.Lifting, model.Model, log);
        if (run.Restarts == 0)
        {
            return (run.Outputs, 0);
        }

        double[] spans = [.. log.Columns[model.Window.Drivers..].Select(column => column.Max() - column.Min())];
        int stretch = log.Rows / (log.Episodes.Count + run.Restarts);
        double[][] outputs;
        do
        {
            stretch = Math.Max(stretch / 2, ShortestStretch);
            outputs = ProcessFreeRun.InStretches(model.Lifting, model.Model, log, stretch).Outputs;

            // Such a plant is seldom at rest where its log begins, so the window has a made-up past to forget.
            foreach ((int start, int length) in log.Episodes)
            {
                Array.ForEach(outputs, output => Array.Fill(output, double.NaN, start, Math.Min(model.Warmup, length / 3)));
            }
        }
        while (stretch > ShortestStretch && ErrorsOf(outputs, log).Zip(spans).Any(output => output.First > NearTheLog * output.Second));
        return (outputs, stretch);
    }

    private static double[] ErrorsOf(double[][] run, ProcessLog log) => [.. run.Zip(log.Columns[^run.Length..], (outputs, readings) =>
        outputs.Zip(readings, (output, reading) => output - reading).Where(error => !double.IsNaN(error)).RootMeanSquare())];
}
