using System.Runtime.CompilerServices;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model.Declarations;

namespace KoopmanDsl.Identification.Prediction;

/// <summary>Runs a predictor on its own outputs alongside the data, from a measured window at the start of each run.</summary>
/// <param name="predictor">The model.</param>
/// <param name="warmup">The measured rows of each episode before its first run. It is at least the delay.</param>
/// <param name="length">The most steps in a run.</param>
internal abstract class FreeRun(Predictor predictor, int warmup, int length)
{
    private readonly WindowLayout _layout = predictor.Regressors.Layout;
    private readonly double[] _window = new double[predictor.Regressors.Layout.Size];
    private readonly double[] _predicted = new double[predictor.Coefficients.Length];
    private long _waiting;

    /// <summary>The steps that the present run has taken.</summary>
    protected int Step { get; private set; }

    /// <summary>The present episode, counted from 0.</summary>
    protected long EpisodeIndex { get; private set; } = -1;

    /// <summary>Once set, the rest of the data is read but not predicted.</summary>
    protected bool IsOver { get; set; }

    protected void Run(DataSet data, CancellationToken cancellation) =>
        DelayEmbedding.Visit(predictor.Regressors.Lifting, data, Visit, StartEpisode, cancellation);

    /// <summary>Takes a prediction and its measurement. False ends the run, and the next starts from measurements.</summary>
    protected abstract bool Compare(ReadOnlySpan<double> predicted, ReadOnlySpan<double> measured);

    private void StartEpisode() => (EpisodeIndex, Step, _waiting) = (EpisodeIndex + 1, 0, warmup - _layout.OutputDelay);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Visit(ReadOnlySpan<double> window, ReadOnlySpan<double> input, ReadOnlySpan<double> output)
    {
        if (_waiting-- > 0 || IsOver)
        {
            return;
        }

        if (Step == 0)
        {
            window.CopyTo(_window);
        }

        predictor.Predict(_window, input, _predicted);
        Step = Compare(_predicted, output) && Step + 1 < length ? Step + 1 : 0;
        _layout.Shift(_window, input, _predicted);
    }
}
