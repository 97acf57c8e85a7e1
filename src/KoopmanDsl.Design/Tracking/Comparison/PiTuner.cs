using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace KoopmanDsl.Design.Tracking;

/// <summary>Searches pairings, gains and integral times for the PI loops with the least error, within the limits at every plant.</summary>
/// <param name="plants">One for each set point of the programme.</param>
/// <param name="peak">The limit on the sensitivity.</param>
/// <param name="noise">The limit on an input's noise, as a share of its range.</param>
/// <param name="error">The mean error on the programme.</param>
internal sealed class PiTuner(IReadOnlyList<PiPlant> plants, double peak, double noise, Func<PiLoop[], double> error)
{
    private const int MostPairings = 6;

    /// <summary>The cost of a loop that is unstable or lost. It is finite, so that a simplex can still be ordered.</summary>
    private const double Lost = 1e3;

    /// <summary>Integral times to start from, in radians of the crossover frequency.</summary>
    private static readonly double[] Lags = [0.1, 0.7, 2, 6, 20];

    private PiLoop[]? _best;
    private double _least = double.PositiveInfinity;

    /// <summary>A loop for each set point, or null if none were found that keep the limits.</summary>
    /// <param name="setPoints">How many there are.</param>
    /// <param name="inputs">At least as many.</param>
    /// <param name="runs">About how often the programme may be run.</param>
    public PiLoop[]? Run(int setPoints, int inputs, int runs)
    {
        PiLoop[]? loops = (from pairing in Pairings(setPoints, inputs) from lag in Lags select Fastest(pairing, lag))
            .OfType<PiLoop[]>().MinBy(Cost);

        // A simplex flattens against the limits, so it is started twice.
        foreach (double size in loops is null ? [] : new[] { 0.5, -0.2 })
        {
            loops = Refined(loops!, size, runs / 2);
        }

        return _best;
    }

    /// <summary>The pairings with the largest products of gains, which is the order of the relative gain array for two loops.</summary>
    private int[][] Pairings(int setPoints, int inputs)
    {
        PiPlant plant = plants[plants.Count / 2];
        double Strength(int[] pairing) => pairing.Select((input, j) => Math.Log(plant.Response(j, input, 0).Magnitude)).Sum();
        int[][] pairings = [[]];
        for (int j = 0; j < setPoints; j++)
        {
            pairings = [.. pairings
                .SelectMany(earlier => Enumerable.Range(0, inputs).Except(earlier).Select(int[] (input) => [.. earlier, input]))
                .OrderByDescending(Strength).Take(j == setPoints - 1 ? MostPairings : 100)];
        }

        return pairings;
    }

    /// <summary>The loops with the highest common crossover that keep the limits, or else those that come nearest.</summary>
    private PiLoop[]? Fastest(int[] pairing, double lag)
    {
        (double[] frequencies, PiLoop[]? nearest, double least) = (plants[0].Frequencies, null, double.PositiveInfinity);
        for (int f = frequencies.Length - 2; least > 1 && frequencies[f] > 1e-4;
            f = Array.FindLastIndex(frequencies, w => w < frequencies[f] / 1.4))
        {
            (double time, int crossover) = (Math.Max(lag / frequencies[f], 1), f);
            Complex shape = 1 + (1 / (time * (Complex.FromPolarCoordinates(1, frequencies[f]) - 1)));
            PiLoop[] loops = [.. pairing.Select((input, j) =>
            {
                // The sign is the one that makes the loop lag at its crossover.
                Complex loop = shape * plants.Select(plant => plant.Response(j, input, crossover)).MaxBy(response => response.Magnitude);
                return new PiLoop(input, Math.CopySign(1 / loop.Magnitude, -loop.Imaginary), time);
            })];
            (nearest, least) = Excess(loops) is var excess && excess < least ? (loops, excess) : (nearest, least);
        }

        return nearest;
    }

    private PiLoop[] Refined(PiLoop[] start, double size, int runs)
    {
        (PiLoop[] best, double least, int n) = (start, double.PositiveInfinity, start.Length);
        double Objective(MathNet.Numerics.LinearAlgebra.Vector<double> logs)
        {
            PiLoop[] loops = [.. start.Select((loop, j) =>
                new PiLoop(loop.Input, loop.Gain * Math.Exp(logs[j]), Math.Max(loop.IntegralTime * Math.Exp(logs[n + j]), 1)))];
            double cost = Cost(loops);
            (best, least) = cost < least ? (loops, cost) : (best, least);

            // The method's tolerance is relative, and the logarithm of an error can be near 0.
            return 100 + cost;
        }

        try
        {
            NelderMeadSimplex.Minimum(
                ObjectiveFunction.Value(Objective), CreateVector.Dense(2 * n, 0.0), CreateVector.Dense(2 * n, size), 1e-5, runs);
        }
        catch (MaximumIterationsException)
        {
            // The best point so far stands.
        }

        return best;
    }

    /// <summary>The logarithm of the error, and a penalty that is steep enough to put its least value just inside the limits.</summary>
    private double Cost(PiLoop[] loops)
    {
        double excess = Excess(loops), mean = double.IsFinite(excess) ? error(loops) : double.PositiveInfinity;
        (_best, _least) = excess <= 1 && mean < _least ? (loops, mean) : (_best, _least);
        return Math.Min(Math.Log(mean + 1e-12) + (3 * Math.Max(Math.Log(excess) + 0.005, 0)), Lost);
    }

    /// <summary>The largest ratio of a figure to its limit. Infinite if the loops are unstable anywhere.</summary>
    private double Excess(PiLoop[] loops)
    {
        double excess = 0;
        foreach (PiPlant plant in plants)
        {
            if (plant.Close(loops) is not (double[] sensitivity, double spread))
            {
                return double.PositiveInfinity;
            }

            excess = Math.Max(excess, Math.Max((sensitivity.Max() - 1) / (peak - 1), spread / noise));
        }

        return excess;
    }
}
