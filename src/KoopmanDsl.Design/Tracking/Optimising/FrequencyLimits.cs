using System.Runtime.CompilerServices;
using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;
using Complex = System.Numerics.Complex;

namespace KoopmanDsl.Design.Tracking;

/// <summary>How far a law passes each limit at each frequency, on one local plant, and how that changes along a family of laws.</summary>
/// <remarks>
/// Let G be the response of v = [Δu; Δy] to a move that is added to the law's. A direction adds z times one entry of v to one move, so
/// it changes any response X by G[:, input]·z·X[entry, :]. Every gradient here is that, between a row and a column.
/// </remarks>
internal sealed class FrequencyLimits
{
    private readonly TrackingProblem _problem;
    private readonly LoopAssessment _assessment;
    private readonly int _inputs, _outputs;

    // The limit on each kind of peak, and that on noise.
    private readonly double[] _peakLimits;
    private readonly double _noiseLimit;

    public FrequencyLimits(TrackingProblem problem, LoopAssessment assessment, LoopFigures limits, double delayLimit, double ringingLimit)
    {
        (_problem, _assessment, _inputs, _outputs) = (problem, assessment, problem.Window.Inputs, problem.Window.Outputs);
        _peakLimits = [limits.Robustness, limits.Sensitivity, limits.Complementary, delayLimit, ringingLimit];
        _noiseLimit = limits.Noise;
    }

    private enum Peak
    {
        Robustness,
        Sensitivity,
        Complementary,
        Delay,
        Ringing,
    }

    private LoopSpectrum Spectrum => _assessment.Response.Spectrum;

    private int Peaks => Spectrum.Frequencies.Length * _peakLimits.Length;

    /// <summary>Each figure over its limit, less 1: the peaks at each frequency, and then each input's three measures of noise.</summary>
    public double[] Excess(LoopReading loop)
    {
        double[] excess = new double[Peaks + (3 * _inputs)];
        for (int f = 0, i = 0; f < loop.Points.Length; f++)
        {
            excess[i++] = (loop.Peaks[f].Robustness / _peakLimits[0]) - 1;
            excess[i++] = (loop.Peaks[f].Sensitivity / _peakLimits[1]) - 1;
            excess[i++] = (loop.Peaks[f].Complementary / _peakLimits[2]) - 1;
            excess[i++] = (_assessment.DelayGain(loop.Points[f], f) / _peakLimits[3]) - 1;
            excess[i++] = (_assessment.Ringing(loop.Points[f], f) / _peakLimits[4]) - 1;
        }

        for (int i = 0; i < 3 * _inputs; i++)
        {
            excess[Peaks + i] = (Math.Sqrt(loop.Variances[i / 3][i % 3]) / (_problem.NoiseRanges[i / 3] * _noiseLimit)) - 1;
        }

        return excess;
    }

    /// <summary>The gradient of one entry of <see cref="Excess"/>.</summary>
    public double[] Gradient(LoopReading loop, Influence influence, int index) => index < Peaks
        ? PeakGradient(loop, influence, index / _peakLimits.Length, (Peak)(index % _peakLimits.Length))
        : NoiseGradient(loop, influence, (index - Peaks) / 3, (index - Peaks) % 3);

    /// <summary>The sum of the deviations that the sensors' noise gives the true tracked outputs, each in half its span.</summary>
    public double Wander(LoopReading loop) =>
        _problem.Increments.Tracked.Sum(output => Deviation(loop, output) / _problem.HalfSpans[output]);

    public double[] WanderGradient(LoopReading loop, Influence influence)
    {
        double[] gradient = new double[influence.Count];
        foreach (int output in _problem.Increments.Tracked)
        {
            double scale = 1 / (Deviation(loop, output) * _problem.HalfSpans[output]);
            AddVariance(gradient, loop, influence, _inputs + output, fromSensor: true, f => scale * Spectrum.Share(f));
        }

        return gradient;
    }

    /// <summary>The mean square of the change in the sensitivity, and in the noise over its limit, as a quadratic form.</summary>
    /// <remarks>Several inputs can swing against each other, which neither shows. So for them the ringing counts too.</remarks>
    public Matrix<double> Metric(LoopReading loop, Influence influence)
    {
        const int Stride = 3;
        (int count, double[] spans, double[] ranges) = (influence.Count, _problem.HalfSpans, _problem.HalfRanges);
        double noise = _assessment.SensorNoise.Zip(spans, (deviation, span) => deviation / span).Average() / _noiseLimit;
        double[] rows = [.. _problem.NoiseRanges.Select(range => noise / range), .. spans.Select(span => 1 / span)];
        double[] metric = new double[count * count];
        for (int f = 0; f < loop.Points.Length; f += Stride)
        {
            (ComplexMatrix g, double weight) = (loop.Points[f].FromMove, _assessment.Quickness(f) / _peakLimits[(int)Peak.Ringing]);
            influence.AddSquares(
                metric, f, g.Copy().Scaled((i, _) => rows[i]), loop.Points[f].FromSensor.Adjoint().Scaled((j, _) => spans[j]));
            if (_inputs > 1)
            {
                ComplexMatrix swings = g.Block(0, _inputs, 0, _inputs).Scaled((i, _) => weight / ranges[i]);
                influence.AddSquares(metric, f, swings, g.Adjoint().Scaled((j, _) => ranges[j]));
            }
        }

        return Matrix<double>.Build.Dense(
            count, count, (j, k) => metric[(Math.Max(j, k) * count) + Math.Min(j, k)] * Stride / loop.Points.Length);
    }

    private double Deviation(LoopReading loop, int output)
    {
        double variance = 0;
        for (int f = 0; f < loop.Points.Length; f++)
        {
            for (int j = 0; j < _outputs; j++)
            {
                Complex response = loop.Points[f].FromSensor[_inputs + output, j] - (j == output ? 1 : 0);
                variance += Spectrum.Share(f) * (_assessment.SensorNoise[j] * response).SquaredMagnitude();
            }
        }

        return Math.Sqrt(variance);
    }

    private double[] NoiseGradient(LoopReading loop, Influence influence, int input, int measure)
    {
        double[] gradient = new double[influence.Count];
        double scale = 1 / (Math.Sqrt(loop.Variances[input][measure]) * _problem.NoiseRanges[input] * _noiseLimit);
        double Weight(int f) => scale * Spectrum.Share(f) * (measure < 2 ? 1 - Math.Cos(Spectrum.Frequencies[f]) : 1);
        AddVariance(gradient, loop, influence, input, fromSensor: measure > 0, Weight);
        return gradient;
    }

    /// <summary>Adds half the gradient of the weighted variance of an entry of v. An output's is without its own sensor's noise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddVariance(double[] gradient, LoopReading loop, Influence influence, int row, bool fromSensor, Func<int, double> weight)
    {
        (double[] noise, Complex[] left, Complex[] right) =
            (fromSensor ? _assessment.SensorNoise : _assessment.ResidualNoise, new Complex[_inputs], new Complex[_inputs + _outputs]);
        for (int f = 0; f < loop.Points.Length; f++)
        {
            (ComplexMatrix x, double share) = (fromSensor ? loop.Points[f].FromSensor : loop.Points[f].FromResidual, weight(f));
            for (int i = 0; i < left.Length; i++)
            {
                left[i] = share * loop.Points[f].FromMove[row, i];
            }

            for (int place = 0; place < right.Length; place++)
            {
                right[place] = 0;
                for (int j = 0; j < _outputs; j++)
                {
                    right[place] += noise[j] * noise[j] * Complex.Conjugate(x[row, j] - (row == _inputs + j ? 1 : 0)) * x[place, j];
                }
            }

            influence.Add(gradient, f, left, right);
        }
    }

    /// <summary>A peak is the root of the largest eigenvalue of YᴴQY, where Y is a response with its columns in their units.</summary>
    private double[] PeakGradient(LoopReading loop, Influence influence, int f, Peak kind)
    {
        LoopPoint point = loop.Points[f];
        bool isFromLoad = kind == Peak.Delay || (kind is Peak.Sensitivity or Peak.Complementary && _problem.Units.IsAtInputs);
        (double[] units, ComplexMatrix x) = kind switch
        {
            Peak.Robustness => (_assessment.Response.PerMultiplier, point.FromResidual),
            Peak.Delay => (_problem.HalfRanges, point.FromLoad),
            Peak.Ringing => (_problem.HalfRanges, point.FromMove),
            _ => (_problem.Units.Units, isFromLoad ? point.FromLoad : point.FromSensor),
        };
        int first = isFromLoad || kind == Peak.Ringing ? 0 : _inputs;
        double Unit(int column) => units[column] * kind switch
        {
            Peak.Delay => _assessment.DelayError(column, f),
            Peak.Ringing => _assessment.Quickness(f),
            _ => 1,
        };
        ComplexMatrix y = (kind is Peak.Complementary or Peak.Delay ? x.LessIdentity(first) : x.Copy()).Scaled((_, j) => Unit(j));
        ComplexMatrix weighted = kind == Peak.Robustness
            ? _assessment.Response.Spread(f).By(y)
            : y.Copy().Scaled((i, _) => units.ElementAtOrDefault(i - first) is > 0 and double unit ? 1 / (unit * unit) : 0);

        ComplexMatrix top = y.By(weighted, adjoint: true).TopEigenvector(), pull = weighted.By(top);
        double scale = 1 / (Math.Sqrt(pull.By(y.By(top), adjoint: true)[0, 0].Real) * _peakLimits[(int)kind]);

        // A load that the law does not see is no part of what its gains act on.
        ComplexMatrix seen = (isFromLoad ? x.LessIdentity(0) : x.Copy()).Scaled((_, j) => scale * Unit(j)).By(top);
        double[] gradient = new double[influence.Count];
        influence.Add(gradient, f, pull.By(point.FromMove, adjoint: true).Entries, seen.Entries);
        return gradient;
    }
}

/// <summary>For each direction of a family, the input that it moves, the entry of v that it reads, and z at each frequency.</summary>
internal sealed class Influence(LoopSpectrum spectrum, Direction[] directions)
{
    public Direction[] Directions => directions;

    public int Count => directions.Length;

    public int[] Inputs { get; } = [.. directions.Select(direction => direction.Input)];

    public int[] Places { get; } = [.. directions.Select(direction => spectrum.Place(direction.Weights[0].Column))];

    public Complex[][] Responses { get; } =
        [.. spectrum.Frequencies.Select((_, f) => Array.ConvertAll(directions, direction => spectrum.Response(direction.Weights, f)))];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(double[] gradient, int f, Complex[] left, Complex[] right)
    {
        for (int j = 0; j < gradient.Length; j++)
        {
            gradient[j] += (left[Inputs[j]] * Responses[f][j] * right[Places[j]]).Real;
        }
    }

    /// <summary>Adds to a lower triangle the squared change of a response, from its weighted G and the adjoint of its weighted X.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddSquares(double[] form, int f, ComplexMatrix g, ComplexMatrix x)
    {
        (ComplexMatrix left, ComplexMatrix right, Complex[] z) = (g.By(g, adjoint: true), x.By(x, adjoint: true), Responses[f]);
        for (int j = 0; j < Count; j++)
        {
            for (int k = 0; k <= j && z[j] != 0; k++)
            {
                Complex between = left[Inputs[j], Inputs[k]] * right[Places[k], Places[j]];
                form[(j * Count) + k] += (Complex.Conjugate(z[j]) * z[k] * between).Real;
            }
        }
    }
}
