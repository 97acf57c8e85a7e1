using System.Runtime.CompilerServices;
using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design.Tracking;

/// <summary>The four figures that bound how fast a law may be, or the limits on them.</summary>
/// <param name="Robustness">The gain from the slope's error around to its bound. The proof needs it below 1.</param>
/// <param name="Noise">How much noise moves the worst input, as a share of its range.</param>
/// <param name="Sensitivity">The sensitivity's peak.</param>
/// <param name="Complementary">The complementary sensitivity's.</param>
internal readonly record struct LoopFigures(double Robustness, double Noise, double Sensitivity, double Complementary)
{
    /// <summary>The largest ratio of a figure to its limit.</summary>
    public double Excess(LoopFigures limits) => Math.Max(
        Math.Max(Robustness / limits.Robustness, Noise / limits.Noise),
        Math.Max((Sensitivity - 1) / (limits.Sensitivity - 1), (Complementary - 1) / (limits.Complementary - 1)));
}

/// <summary>Judges laws on one local plant by their frequency responses. It takes the loop to be stable.</summary>
internal sealed class LoopAssessment
{
    private readonly TrackingProblem _problem;
    private readonly double[] _frequencies, _residualNoise, _sensorNoise;

    public LoopAssessment(TrackingProblem problem, LoopSpectrum spectrum, SlopeSet set, double[] point)
    {
        LocalPlant plant = set.At(point);
        (_problem, _frequencies, Response) = (problem, spectrum.Frequencies, new(spectrum, plant));

        // A compact model has told the sensor's noise from the load, so its residuals are known not to be white.
        _residualNoise = problem.CompactPlants is null ? plant.Noise : new double[plant.Noise.Length];

        // White noise on a reading reaches its residual through A, which makes the residual larger than the noise.
        double Growth(int output) => Math.Sqrt(
            _frequencies.Select((_, f) => Share(f) * Response.Plant(f)[output, problem.Window.Inputs + output].SquaredMagnitude()).Sum());
        _sensorNoise =
            [.. plant.Noise.Select((residual, output) => problem.AssumedNoise(output, residual / Growth(output), point, set.Grid))];
    }

    public LoopResponse Response { get; }

    /// <remarks>
    /// The noise is the worst of three: the input's moves if the residuals are white, and its moves and its spread if they are the trace of
    /// a noisy sensor.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LoopFigures Of(Matrix<double> gains)
    {
        double robustness = 0, sensitivity = 0, complementary = 0;
        double[][] variances = [.. _problem.HalfRanges.Select(_ => new double[3])];
        for (int f = 0; f < _frequencies.Length; f++)
        {
            LoopPoint point = Response.At(gains, f);
            (double s, double t) = _problem.Units.Peaks(point);
            (sensitivity, complementary) = (Math.Max(sensitivity, s), Math.Max(complementary, t));
            robustness = Math.Max(robustness, Response.Robustness(point, f));
            double share = Share(f), moving = 1 - Math.Cos(_frequencies[f]);
            for (int input = 0; input < variances.Length; input++)
            {
                for (int output = 0; output < _sensorNoise.Length; output++)
                {
                    double fromSensor = share * (_sensorNoise[output] * point.FromSensor[input, output]).SquaredMagnitude();
                    variances[input][0] += moving * share * (_residualNoise[output] * point.FromResidual[input, output]).SquaredMagnitude();
                    variances[input][1] += moving * fromSensor;
                    variances[input][2] += fromSensor;
                }
            }
        }

        double noise = variances.Zip(_problem.NoiseRanges, (each, range) => Math.Sqrt(each.Max()) / range).Max();
        return new(robustness, noise, sensitivity, complementary);
    }

    /// <summary>A frequency's weight in a mean over all, by the trapezoidal rule.</summary>
    private double Share(int f) =>
        (_frequencies[Math.Min(f + 1, _frequencies.Length - 1)] - _frequencies[Math.Max(f - 1, 0)]) / (2 * Math.PI);
}
