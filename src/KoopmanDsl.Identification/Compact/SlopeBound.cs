using KoopmanDsl.Model;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Identification.Compact.CompactThresholds;
using Complex = System.Numerics.Complex;

namespace KoopmanDsl.Identification.Compact;

/// <summary>Finds the W for which one output's slopes err by w² ≤ ΔφᵀWΔφ on the plants that the data allow, at each frequency.</summary>
/// <remarks>
/// A plant with another dead time or order has no slopes on the window, but it does have an error w for a sine of each frequency. W is a
/// sum of bands, from the lowest to the highest that a signal's window can form. Their weights are those that cost a loop least: an error
/// that is put down to an input matters where the loop follows its set point, and one that is put down to the output where it does not.
/// </remarks>
internal sealed class SlopeBound
{
    private const int Frequencies = 80, Rounds = 150;

    /// <summary>The power of the shortfall by which a frequency is weighted. A high one stands for the worst.</summary>
    private const double Sharpness = 8;

    private readonly ProcessWindow _window;
    private readonly WindowForm _form;
    private readonly int[] _signals;
    private readonly double[] _frequencies;

    // The weights of each band on a signal's entries, and its squared response at each frequency.
    private readonly double[][] _bands, _powers;

    private SlopeBound(ProcessWindow window, int output, CompactResponse response)
    {
        (_window, _form) = (window, new(window, output, response.Best));
        double lowest = Math.Min(_form.Band / 100, StaticFrequency / (1 + response.Plants.Max(plant => plant.Max(path => path.Slowest))));
        _frequencies = [.. Enumerable.Range(0, Frequencies).Select(f => lowest * Math.Pow(Math.PI / lowest, f / (Frequencies - 1.0)))];
        _signals = [.. Enumerable.Range(0, window.Inputs), window.Drivers + output];
        _bands = [.. Enumerable.Range(0, window.Delay).Select(Band)];
        _powers =
            [.. _bands.Select(band => _frequencies.Select(frequency => _form.Filtered(band, frequency).SquaredMagnitude()).ToArray())];
    }

    /// <summary>W. It is definite, as the exact check needs.</summary>
    public static Matrix<double> Of(ProcessWindow window, int output, CompactResponse response)
    {
        var bound = new SlopeBound(window, output, response);
        return bound.Spread(Weights([.. response.Plants.SelectMany(plant => bound.Coverages(plant))], bound.Costs(response.Best)));
    }

    /// <summary>The weights of about the least cost with which every row sums to 1 or more.</summary>
    private static double[] Weights(double[][] rows, double[] costs)
    {
        double[] weights = [.. costs.Select(cost => 1 / cost)], sums = new double[rows.Length];
        for (int round = 0; ; round++)
        {
            for (int i = 0; i < rows.Length; i++)
            {
                sums[i] = VectorOps.Dot(rows[i], weights);
            }

            double least = sums.Min();
            VectorOps.Scale(1 / least, weights);
            if (round == Rounds)
            {
                return weights;
            }

            // Each weight grows with what it does for the rows that are covered least, for its cost.
            double[] uses = new double[costs.Length];
            for (int i = 0; i < rows.Length; i++)
            {
                VectorOps.AddScaled(sums[i] < 4 * least ? Math.Pow(least / sums[i], Sharpness + 1) : 0, rows[i], uses);
            }

            double usual = VectorOps.Dot(uses, weights) / VectorOps.Dot(costs, weights);
            double Worth(int band) => Math.Clamp(uses[band] / costs[band] / usual, 1 / MostWorth, MostWorth);
            weights = [.. weights.Select((weight, band) => weight * Math.Pow(Worth(band), 1 / Sharpness))];
        }
    }

    /// <summary>The coefficients of (1 − z)ʲ(1 + z)ⁿ⁻¹⁻ʲ, halved for each factor, where z is one stage of the filter.</summary>
    private double[] Band(int j)
    {
        double[] band = [1];
        for (int factor = 0; factor < _window.Delay - 1; factor++)
        {
            double sign = factor < j ? -1 : 1;
            band = [.. band.Append(0).Zip(band.Prepend(0), (now, before) => (now + (sign * before)) / 2)];
        }

        return band;
    }

    /// <summary>For a sine of each frequency on each input: what each band adds to the bound, over the squared error.</summary>
    private IEnumerable<double[]> Coverages(EquatableArray<ResponsePath> plant)
    {
        // Where several inputs move at once their errors add, so each may use only its share of the bound.
        int shares = Math.Max(plant.Take(_window.Inputs).Count(path => path.Gain != 0), 1);
        for (int input = 0; input < _window.Inputs; input++)
        {
            var sampled = new SampledPath(plant[input]);
            foreach ((int f, double frequency) in _frequencies.Index())
            {
                Complex gain = plant[input].Gain * sampled.At(frequency);
                double least = Math.Pow(LeastDoubt * _form.Size, 2) * _powers[0][f];
                double error = least + (shares * _form.Error(input, gain, frequency).SquaredMagnitude());
                yield return [.. from signal in _signals
                                 let size = signal == input ? 1 : signal < _window.Inputs ? 0 : gain.SquaredMagnitude()
                                 from power in _powers
                                 select size * power[f] / (error + (1 / Rigid))];
            }
        }
    }

    /// <summary>The squared gain from w to each band of each signal, at its peak, in a quick loop and in a slow one.</summary>
    private double[] Costs(EquatableArray<ResponsePath> best)
    {
        SampledPath[] paths = [.. best.Take(_window.Inputs).Select(path => new SampledPath(path))];
        double Gain(double frequency) => paths.Select((path, i) => Math.Abs(best[i].Gain) * path.At(frequency).Magnitude).Max();

        // An input undoes w through the plant's inverse, up to twice the law's gain at the crossover, and rolls off with the window.
        double Squared(bool isInput, double crossover, double frequency)
        {
            double response = isInput
                ? 1 / Math.Max(Gain(frequency), Gain(crossover) * Math.Max(frequency / _form.Band, 1) / 2)
                : Math.Min(frequency / crossover, 1);
            return response * response / _form.Denominator(frequency).SquaredMagnitude();
        }

        double[] Reach(bool isInput, double share) => [.. _frequencies.Select(f => Squared(isInput, share * _form.Band, f))];
        return [.. from signal in _signals
                   let reaches = (double[][])[Reach(signal < _window.Inputs, QuickLoop), Reach(signal < _window.Inputs, SlowLoop)]
                   from power in _powers
                   select reaches.Sum(reach => reach.Zip(power, (a, b) => a * b).Max())];
    }

    private Matrix<double> Spread(double[] weights)
    {
        Matrix<double> spread = Linear.Zeros(_window.Size, _window.Size);
        foreach ((int i, double weight) in weights.Index())
        {
            (int signal, double[] band) = (_signals[i / _window.Delay], _bands[i % _window.Delay]);
            for (int a = 0; a < band.Length * band.Length; a++)
            {
                (int row, int column) = Math.DivRem(a, band.Length);
                spread[_window.Entry(signal, row), _window.Entry(signal, column)] += weight * band[row] * band[column];
            }
        }

        return spread + (((DefiniteShare * spread.Trace()) + LeastSpread) * Linear.Identity(_window.Size));
    }
}
