using KoopmanDsl.Identification.Prediction;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Logs;
using KoopmanDsl.Model.Processes;

namespace KoopmanDsl.Identification.Search;

/// <summary>Runs a process model on its own outputs alongside the data, as <see cref="FreeRun"/> does a lifting's predictor.</summary>
/// <param name="model">The model.</param>
/// <param name="lifting">Its signals.</param>
/// <param name="length">The most steps in a run. Null runs to the end of each episode.</param>
internal sealed class ProcessRun(ProcessModel model, LiftingSpec lifting, int? length)
{
    private readonly double[] _squares = new double[lifting.Outputs.Count];
    private long _episode = -1, _steps;
    private Divergence? _divergence;

    public PredictionTrace? Trace { get; init; }

    public FreeRunError Error =>
        new([.. _squares.Select(sum => _divergence is null ? Math.Sqrt(sum / _steps) : double.NaN)], _steps, _divergence);

    /// <summary>The rows that fill a model's window, and the delay lines before it.</summary>
    /// <remarks>
    /// Until a line is full, a filter takes in a past that is made up. It gets as long again to forget that, if it needs it.
    /// </remarks>
    public static int LeastWarmup(ProcessModel model)
    {
        (ProcessWindow window, int deadTime) = (model.Window, model.Window.Signals.Max(signal => signal.DeadTime));
        return window.Delay + deadTime + (window.Pole > 0 ? (int)Math.Min(deadTime, 5 * window.Delay / (1 - window.Pole)) : 0);
    }

    /// <summary>Runs through more data. So many rows of each episode are measured before its first run.</summary>
    public ProcessRun Add(DataSet data, int warmup, CancellationToken cancellation)
    {
        // A run starts from a window of measurements, so a second predictor follows those all the time.
        ProcessPredictor following = new(model, lifting), free = following;
        (int m, int p, long row, int step) = (data.InputCount, data.OutputCount, 0, 0);
        double[] predicted = [];
        foreach (Chunk chunk in data.Read().TakeWhile(_ => _divergence is null))
        {
            cancellation.ThrowIfCancellationRequested();
            (_episode, row, step) = chunk.StartsEpisode ? (_episode + 1, 0, 0) : (_episode, row, step);
            for (int k = 0; k < chunk.Outputs.Length / p && _divergence is null; k++, row++)
            {
                ReadOnlySpan<double> inputs = chunk.Inputs.Span.Slice(k * m, m), outputs = chunk.Outputs.Span.Slice(k * p, p);
                following = row == 0 ? new(model, lifting) : following;
                free = row >= warmup && step == 0 ? following.Copy() : free;
                step = row >= warmup && Compare(predicted, outputs, step) && step + 1 != length ? step + 1 : 0;
                double[] restart = step == 0 || length is not null ? following.Step(inputs, outputs) : [];
                predicted = step == 0 ? restart : free.Step(inputs, predicted);
            }
        }

        return this;
    }

    private bool Compare(double[] predicted, ReadOnlySpan<double> measured, int step)
    {
        _steps++;
        Trace?.Invoke(predicted, measured);
        for (int i = 0; i < predicted.Length; i++)
        {
            double error = Math.Abs(predicted[i] - measured[i]);
            _squares[i] += error * error;
            double width = lifting.Outputs[i].Max - lifting.Outputs[i].Min;
            _divergence ??= FreeRunError.HasDiverged(error, width, measured[i]) ? new(_episode, step) : null;
        }

        return _divergence is null;
    }
}
