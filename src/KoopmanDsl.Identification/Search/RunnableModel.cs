using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Identification.Prediction;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Processes;

namespace KoopmanDsl.Identification.Search;

/// <summary>Receives a prediction and its measurement, in the user's units.</summary>
internal delegate void PredictionTrace(ReadOnlySpan<double> predicted, ReadOnlySpan<double> measured);

/// <summary>A model of either kind, as far as a test or a figure needs it.</summary>
internal sealed class RunnableModel
{
    private readonly LiftingSpec _samples;
    private readonly Func<ModelRun> _start;

    public RunnableModel(Surrogate surrogate)
    {
        (_samples, _start) = (surrogate.Lifting, surrogate.NewPredictor().Start);
        (Lifting, Warnings, LeastWarmup) = (surrogate.Lifting, surrogate.Warnings, surrogate.Lifting.Layout().OutputDelay);
    }

    public RunnableModel(ProcessModel process, LiftingSpec lifting)
    {
        var view = new ProcessView(lifting, process, null);
        (_samples, _start, Lifting, Warnings, LeastWarmup) = (ProcessView.Rows(lifting), view.Start, lifting, [], view.LeastWarmup);
    }

    public LiftingSpec Lifting { get; }

    public IReadOnlyList<Warning> Warnings { get; }

    /// <summary>The rows that fill its window, and the delay lines before that.</summary>
    public int LeastWarmup { get; }

    public static RunnableModel Of(Candidate candidate, DataSet data, CancellationToken cancellation) => candidate.Process is null
        ? new(Surrogate.Fit(candidate.Lifting, data, cancellation))
        : new(ProcessFit.Run(candidate.Lifting, data, cancellation), candidate.Lifting);

    /// <inheritdoc cref="FreeRun"/>
    public FreeRunError Run(DataSet data, int warmup, int? length, PredictionTrace? trace, CancellationToken cancellation) =>
        new FreeRunError.Meter(_samples, _start, Math.Max(warmup, LeastWarmup), length, trace).Measure(data, cancellation);
}
