using System.Runtime.CompilerServices;
using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Search;

namespace KoopmanDsl.Identification.Prediction;

/// <summary>Where a free run left the data: the episode, and the step of its run, both counted from 0.</summary>
internal sealed record Divergence(long Episode, int Step);

/// <summary>How far a model's free runs are from the data.</summary>
/// <param name="Rmse">For each output. It is NaN after a divergence.</param>
/// <param name="Steps">The predictions that were compared.</param>
/// <param name="Divergence">The first divergence, if there was one.</param>
internal sealed record FreeRunError(double[] Rmse, long Steps, Divergence? Divergence)
{
    /// <inheritdoc cref="FreeRun"/>
    public static FreeRunError Of(Predictor predictor, DataSet data, int warmup, int? length, CancellationToken cancellation) =>
        new Meter(predictor.Lifting, predictor.Start, warmup, length, trace: null).Measure(data, cancellation);

    /// <summary>The error over all the steps of several data sets.</summary>
    public static FreeRunError Pooled(IReadOnlyList<FreeRunError> parts)
    {
        long steps = parts.Sum(part => part.Steps);
        double Rmse(int output) => Math.Sqrt(parts.Where(p => p.Steps > 0).Sum(p => p.Steps * p.Rmse[output] * p.Rmse[output]) / steps);
        Divergence? earliest = parts.Select(part => part.Divergence).OfType<Divergence>().MinBy(divergence => divergence.Step);
        return new([.. Enumerable.Range(0, parts[0].Rmse.Length).Select(Rmse)], steps, earliest);
    }

    /// <inheritdoc cref="FreeRun"/>
    public sealed class Meter(LiftingSpec samples, Func<ModelRun> start, int warmup, int? length, PredictionTrace? trace)
        : FreeRun(samples, start, warmup, length ?? int.MaxValue)
    {
        private readonly double[] _widths = [.. samples.Outputs.Select(signal => signal.Max - signal.Min)];
        private readonly double[] _squares = new double[samples.Outputs.Count];
        private readonly double[] _nominal = [.. samples.Outputs.Select(signal => signal.Nominal)];
        private long _steps;
        private Divergence? _divergence;

        public FreeRunError Measure(DataSet data, CancellationToken cancellation)
        {
            Run(data, cancellation);
            return new([.. _squares.Select(sum => _divergence is null ? Math.Sqrt(sum / _steps) : double.NaN)], _steps, _divergence);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        protected override bool Compare(ReadOnlySpan<double> predicted, ReadOnlySpan<double> measured)
        {
            _steps++;
            trace?.Invoke(Absolute(predicted), Absolute(measured));
            for (int i = 0; i < predicted.Length; i++)
            {
                double error = Math.Abs(predicted[i] - measured[i]);
                _squares[i] += error * error;
                if (!(error <= FitThresholds.DivergedWidths * Math.Max(_widths[i], Math.Abs(measured[i]))))
                {
                    (_divergence, IsOver) = (new(EpisodeIndex, Step), true);
                    return false;
                }
            }

            return true;
        }

        private double[] Absolute(ReadOnlySpan<double> deviations) =>
            [.. deviations.ToArray().Zip(_nominal, (value, nominal) => value + nominal)];
    }
}
