using KoopmanDsl.Identification.Compact;
using KoopmanDsl.Model.Processes;
using static KoopmanDsl.Identification.Processes.ProcessThresholds;

namespace KoopmanDsl.Identification.Processes;

/// <summary>What a model makes of a log's inputs and disturbances, on its own outputs.</summary>
/// <param name="Outputs">For each output, its value at every row of the log, in the user's units.</param>
/// <param name="Restarts">How often the run left the log far behind, as an unstable plant's does, and was put back on it.</param>
internal sealed record ProcessFreeRun(double[][] Outputs, int Restarts)
{
    public static ProcessFreeRun Of(LiftingSpec lifting, ProcessModel model, ProcessLog log) => model.Compact is { } compact
        ? new([.. compact.Select((response, output) => CompactRun.Output(log, model.Window, output, response.Best, response.Start))], 0)
        : InStretches(lifting, model, log, log.Rows);

    /// <summary>Runs that each start from the logged window, after every so many rows of an episode.</summary>
    public static ProcessFreeRun InStretches(LiftingSpec lifting, ProcessModel model, ProcessLog log, int stretch)
    {
        (ProcessWindow window, int restarts) = (model.Window, 0);
        ProcessPredictor following = new(model, lifting), free = new(model, lifting);
        double[][] outputs = [.. log.Columns[window.Drivers..].Select(column => column.ToArray())];
        double[] row = new double[log.Columns.Length], predicted = [];
        int warmup = window.Delay + window.Signals.Max(signal => signal.DeadTime);
        bool IsLost(int output) =>
            !(Math.Abs(predicted[output] - row[window.Drivers + output]) < LostRun * window.Signals[window.Drivers + output].Scale);
        foreach ((int start, int length) in log.Episodes)
        {
            following.Reset();
            for (int k = 0; k < length; k++)
            {
                log.ReadRow(start + k, row);
                bool isLost = k > 0 && Enumerable.Range(0, outputs.Length).Any(IsLost);
                for (int output = 0; k > 0 && !isLost && output < outputs.Length; output++)
                {
                    outputs[output][start + k] = predicted[output];
                }

                restarts += isLost ? 1 : 0;
                double[] fromLog = following.Step(row.AsSpan(0, window.Drivers), row.AsSpan(window.Drivers));
                if (isLost || k < warmup || (k + 1) % stretch == 0)
                {
                    free.Resume(following);
                    predicted = fromLog;
                }
                else
                {
                    predicted = free.Step(row.AsSpan(0, window.Drivers), predicted);
                }
            }
        }

        return new(outputs, restarts);
    }

    /// <summary>Each output's RMS error, in its unit.</summary>
    public double[] Errors(ProcessLog log) => [.. Outputs.Zip(log.Columns[^Outputs.Length..], (run, readings) =>
        Math.Sqrt(run.Zip(readings, (a, b) => (a - b) * (a - b)).Average()))];
}
