using System.Runtime.CompilerServices;
using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Design.Tracking.OptimiserThresholds;
using Complex = System.Numerics.Complex;

namespace KoopmanDsl.Design.Tracking;

/// <summary>The four figures that bound how fast a law may be, or the limits on them.</summary>
/// <param name="Robustness">The gain from the slope's error around to its bound. The proof needs it below 1.</param>
/// <param name="Noise">How much noise moves the worst input, as a share of its range.</param>
/// <param name="Sensitivity">The sensitivity's peak.</param>
/// <param name="Complementary">The complementary sensitivity's.</param>
internal readonly record struct LoopFigures(double Robustness, double Noise, double Sensitivity, double Complementary)
{
    public static LoopFigures Unstable { get; } =
        new(double.PositiveInfinity, double.PositiveInfinity, double.PositiveInfinity, double.PositiveInfinity);

    /// <summary>The largest ratio of a figure to its limit.</summary>
    public double Excess(LoopFigures limits) => Math.Max(
        Math.Max(Robustness / limits.Robustness, Noise / limits.Noise),
        Math.Max((Sensitivity - 1) / (limits.Sensitivity - 1), (Complementary - 1) / (limits.Complementary - 1)));

    /// <summary>The larger of each figure.</summary>
    public LoopFigures Looser(LoopFigures other) => new(
        Math.Max(Robustness, other.Robustness),
        Math.Max(Noise, other.Noise),
        Math.Max(Sensitivity, other.Sensitivity),
        Math.Max(Complementary, other.Complementary));
}

/// <summary>A law's loop on one local plant.</summary>
/// <param name="Points">Its responses at each frequency.</param>
/// <param name="Peaks">Its figures at each, but for the noise.</param>
/// <param name="Variances">For each input, the three measures of its noise.</param>
/// <param name="Figures">The worst of those.</param>
internal sealed record LoopReading(LoopPoint[] Points, LoopFigures[] Peaks, double[][] Variances, LoopFigures Figures);

/// <summary>Judges laws on one local plant by their frequency responses. It takes the loop to be stable.</summary>
internal sealed class LoopAssessment
{
    private readonly TrackingProblem _problem;
    private readonly double[] _frequencies;

    public LoopAssessment(TrackingProblem problem, LoopSpectrum spectrum, SlopeSet set, double[] point)
    {
        LocalPlant plant = set.At(point);
        (_problem, _frequencies, Response) = (problem, spectrum.Frequencies, new(spectrum, plant));

        // A compact model has told the sensor's noise from the load, so its residuals are known not to be white.
        ResidualNoise = problem.CompactPlants is null ? plant.Noise : new double[plant.Noise.Length];

        // White noise on a reading reaches its residual through A, which makes the residual larger than the noise.
        int inputs = problem.Window.Inputs;
        double Growth(int output) => Math.Sqrt(
            _frequencies.Select((_, f) => spectrum.Share(f) * Response.Plant(f)[output, inputs + output].SquaredMagnitude()).Sum());
        SensorNoise =
            [.. plant.Noise.Select((residual, output) => problem.AssumedNoise(output, residual / Growth(output), point, set.Grid))];
    }

    public LoopResponse Response { get; }

    /// <summary>The RMS of each output's residual, and the noise that its sensor is taken to have.</summary>
    public double[] ResidualNoise { get; }

    /// <inheritdoc cref="ResidualNoise"/>
    public double[] SensorNoise { get; }

    public LoopFigures Of(Matrix<double> gains) => Read(gains).Figures;

    /// <summary>The most by which a wrong dead time changes an input's effect at a frequency, as a share of that effect.</summary>
    public double DelayError(int input, int f)
    {
        double samples = Math.Max(DelayShare * _problem.Window.Signals[input].DeadTime, LeastDelayError);
        return 2 * Math.Sin(Math.Min(samples * _frequencies[f], Math.PI) / 2);
    }

    /// <summary>The peak of the gain from that change round the loop to itself. While it is below 1, the loop stays stable.</summary>
    public double DelayGain(LoopReading loop) => loop.Points.Select(DelayGain).Max();

    public double DelayGain(LoopPoint point, int f)
    {
        double[] ranges = _problem.HalfRanges;
        ComplexMatrix complementary = point.FromLoad.Block(0, ranges.Length, 0, ranges.Length).LessIdentity();
        return complementary.Scaled((i, j) => DelayError(j, f) * ranges[j] / ranges[i]).Gain();
    }

    /// <summary>A frequency's weight in the ringing: 1 for a swing from sample to sample, and little for a slow one.</summary>
    public double Quickness(int f) => (1 - Math.Cos(_frequencies[f])) / 2;

    /// <summary>How far the loop magnifies quick swings of its inputs. The outputs hardly show them, so no other figure does.</summary>
    public double Ringing(LoopPoint point, int f)
    {
        (double[] ranges, double weight) = (_problem.HalfRanges, Quickness(f));
        return point.FromMove.Block(0, ranges.Length, 0, ranges.Length).Scaled((i, j) => weight * ranges[j] / ranges[i]).Gain();
    }

    /// <remarks>
    /// The noise is the worst of three: the input's moves if the residuals are white, and its moves and its spread if they are the trace of
    /// a noisy sensor.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LoopReading Read(Matrix<double> gains, Matrix<double>? misses = null)
    {
        (LoopPoint[] points, LoopFigures[] peaks) = (new LoopPoint[_frequencies.Length], new LoopFigures[_frequencies.Length]);
        double[][] variances = [.. _problem.HalfRanges.Select(_ => new double[3])];
        for (int f = 0; f < _frequencies.Length; f++)
        {
            LoopPoint point = points[f] = Response.At(gains, f, misses);
            (double s, double t) = _problem.Units.Peaks(point);
            peaks[f] = new(Response.Robustness(point, f), 0, s, t);
            double share = Response.Spectrum.Share(f), moving = 1 - Math.Cos(_frequencies[f]);
            for (int input = 0; input < variances.Length; input++)
            {
                for (int output = 0; output < SensorNoise.Length; output++)
                {
                    double fromSensor = share * (SensorNoise[output] * point.FromSensor[input, output]).SquaredMagnitude();
                    variances[input][0] += moving * share * (ResidualNoise[output] * point.FromResidual[input, output]).SquaredMagnitude();
                    variances[input][1] += moving * fromSensor;
                    variances[input][2] += fromSensor;
                }
            }
        }

        double noise = variances.Zip(_problem.NoiseRanges, (each, range) => Math.Sqrt(each.Max()) / range).Max();
        return new(points, peaks, variances, peaks.Aggregate((a, b) => a.Looser(b)) with { Noise = noise });
    }
}
