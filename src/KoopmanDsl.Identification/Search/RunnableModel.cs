using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Identification.Prediction;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Processes;

namespace KoopmanDsl.Identification.Search;

/// <summary>Receives a prediction and its measurement, in the user's units.</summary>
internal delegate void PredictionTrace(ReadOnlySpan<double> predicted, ReadOnlySpan<double> measured);

/// <summary>A model of either kind, fitted to all training rows, as far as a test or a figure needs it.</summary>
internal sealed class RunnableModel
{
    private readonly Surrogate? _surrogate;
    private readonly ProcessModel? _process;

    public RunnableModel(Surrogate surrogate) =>
        (_surrogate, Lifting, Warnings, LeastWarmup) =
            (surrogate, surrogate.Lifting, surrogate.Warnings, surrogate.Lifting.Layout().OutputDelay);

    private RunnableModel(ProcessModel process, LiftingSpec lifting) =>
        (_process, Lifting, Warnings, LeastWarmup) = (process, lifting, [], ProcessRun.LeastWarmup(process));

    public LiftingSpec Lifting { get; }

    public IReadOnlyList<Warning> Warnings { get; }

    /// <summary>The rows that fill its window, and the delay lines before that.</summary>
    public int LeastWarmup { get; }

    public static RunnableModel Of(Candidate candidate, DataSet data, CancellationToken cancellation) => candidate.Process is null
        ? new(Surrogate.Fit(candidate.Lifting, data, cancellation))
        : new(ProcessFit.Run(candidate.Lifting, data, cancellation), candidate.Lifting);

    /// <inheritdoc cref="FreeRun"/>
    public FreeRunError Run(DataSet data, int warmup, int? length, PredictionTrace? trace, CancellationToken cancellation) =>
        _process is null
            ? FreeRunError.Of(_surrogate!.NewPredictor(), data, warmup, length, trace, cancellation)
            : new ProcessRun(_process, Lifting, length) { Trace = trace }.Add(data, Math.Max(warmup, LeastWarmup), cancellation).Error;
}
