using System.Runtime.CompilerServices;
using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Liftings;

namespace KoopmanDsl.Identification.Prediction;

/// <summary>Runs a model on its own outputs alongside the data, from measurements at the start of each run.</summary>
/// <param name="samples">The signals and the window of the model's samples.</param>
/// <param name="start">Starts the model on an episode.</param>
/// <param name="warmup">The measured rows of each episode before its first run. It is at least the delay.</param>
/// <param name="length">The most steps in a run.</param>
internal abstract class FreeRun(LiftingSpec samples, Func<ModelRun> start, int warmup, int length)
{
    private readonly int _delay = samples.Layout().OutputDelay;
    private readonly double[] _predicted = new double[samples.Outputs.Count];
    private ModelRun _model = start();
    private long _waiting;

    /// <summary>The steps that the present run has taken.</summary>
    protected int Step { get; private set; }

    /// <summary>The present episode, counted from 0.</summary>
    protected long EpisodeIndex { get; private set; } = -1;

    /// <summary>Once set, the rest of the data is read but not predicted.</summary>
    protected bool IsOver { get; set; }

    protected void Run(DataSet data, CancellationToken cancellation) =>
        DelayEmbedding.Visit(samples, data, Visit, StartEpisode, cancellation);

    /// <summary>Takes a prediction and its measurement. False ends the run, and the next starts from measurements.</summary>
    protected abstract bool Compare(ReadOnlySpan<double> predicted, ReadOnlySpan<double> measured);

    private void StartEpisode() => (_model, EpisodeIndex, Step, _waiting) = (start(), EpisodeIndex + 1, 0, warmup - _delay);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Visit(ReadOnlySpan<double> window, ReadOnlySpan<double> input, ReadOnlySpan<double> output)
    {
        if (!IsOver)
        {
            _model(window, input, isFree: Step > 0, _predicted);
            Step = _waiting-- <= 0 && Compare(_predicted, output) && Step + 1 < length ? Step + 1 : 0;
        }
    }
}
