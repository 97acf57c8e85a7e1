using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using Complex = System.Numerics.Complex;

namespace KoopmanDsl.Benchmarks;

/// <summary>
/// The baseline of a simulated process: the PID loops with the least mean error on the true equations and the scored programme itself,
/// among those that keep a tracking design's default limits on sensitivity and noise at every set point.
/// </summary>
/// <remarks>It shares nothing with the product. The search is a simplex, from settings that hold the plant.</remarks>
internal sealed class BestPid(SimulatedProcess process, int[] pairing)
{
    private const double PeakLimit = 1.6, NoiseLimit = 0.02, Steepness = 5;
    private const int Settings = 6, Restarts = 3, RunsPerSetting = 40;

    private static readonly double[] Frequencies = [.. Enumerable.Range(1, 250).Select(i => Math.PI * Math.Pow(1e-4, 1 - (i / 250.0)))];

    private readonly Matrix<Complex>[][] _plants = [.. process.Points.Select(point => new TrueSlopes(process, point).Response(Frequencies))];
    private (TextbookPid[] Loops, double Error) _best = ([], double.PositiveInfinity);

    public static (TextbookPid[] Loops, double Error) Of(SimulatedProcess process)
    {
        TextbookPid[] start = process.Name switch
        {
            "heaters" => [new(8, 100, 5, 20, 0.8), new(10, 100, 5, 20, 0.8)],
            "tanks" => [new(1, 25, 1, 5, 0.7), new(1, 25, 1, 5, 0.7)],
            "crossed" => [new(0.25, 140, 30, 10, 0.9), new(0.17, 120, 20, 10, 0.9)],
            "reactor" => [new(60, 0.3, 1, 0.03, 0.9)],
            "ph" => [new(0.5, 70, 5, 5, 0.9)],
            "cone" => [new(1, 20, 0.5, 1, 0.9)],
            "pipe" => [new(0.27, 17, 4, 0.5, 0.9)],
            _ => [new(60, 0.7, 0.13, 0.01, 0.5)],
        };
        return new BestPid(process, process.Name == "crossed" ? [1, 0] : [0, 1]).Search(start);
    }

    private static TextbookPid Moved(TextbookPid pid, double[] logs) =>
        new(pid.Kp * Math.Exp(logs[0]), pid.Ti * Math.Exp(logs[1]), pid.Td * Math.Exp(2 * logs[2]), pid.Tf * Math.Exp(2 * logs[3]),
            Math.Min(pid.B * Math.Exp(logs[4]), 1))
        { Tracking = pid.Tracking * Math.Exp(2 * logs[5]) };

    private (TextbookPid[] Loops, double Error) Search(TextbookPid[] start)
    {
        for (int restart = 0, size = Settings * start.Length; restart < Restarts; restart++)
        {
            double Objective(Vector<double> logs) => Cost([.. start.Zip(logs.Chunk(Settings), Moved)]);
            try
            {
                Vector<double> steps = CreateVector.Dense(size, restart % 2 == 0 ? 0.3 : -0.15);
                NelderMeadSimplex.Minimum(ObjectiveFunction.Value(Objective), 0 * steps, steps, 1e-7, RunsPerSetting * size);
            }
            catch (MaximumIterationsException)
            {
                // The best loops so far stand.
            }

            start = _best.Loops.Length > 0 ? _best.Loops : start;
        }

        return _best;
    }

    /// <remarks>The method's tolerance is relative, so the cost is kept well away from 0.</remarks>
    private double Cost(TextbookPid[] loops)
    {
        (double excess, double error) = (_plants.Max(plant => Excess(loops, plant)), Error(loops));
        _best = excess <= 1 && error < _best.Error ? (loops, error) : _best;
        return double.IsFinite(error) ? 10 + Math.Log(error) + (Steepness * Math.Max(Math.Log(excess) + 0.001, 0)) : 1e3;
    }

    private double Error(TextbookPid[] loops)
    {
        double[] first = process.Read(process.Start);
        Func<double, double, double>[] controls = [.. loops.Zip(pairing).Select((loop, j) =>
        {
            (double low, double high) = (process.Low[loop.Second], process.High[loop.Second]);
            return loop.First.Start(process.SampleTime, low, high, (low + high) / 2, first[j]);
        })];
        return process.Score((r, y) => [.. r.Select((_, input) => Array.IndexOf(pairing, input)).Select(j => controls[j](r[j], y[j]))]).Mean;
    }

    /// <summary>The larger ratio of the sensitivity's peak, and of an input's deviation under the sensors' noise, to its limit.</summary>
    private double Excess(TextbookPid[] loops, Matrix<Complex>[] plant)
    {
        (int n, double h, double peak) = (loops.Length, process.SampleTime, 0);
        double[] variances = new double[n];
        for (int f = 0; f < Frequencies.Length; f++)
        {
            Complex s = (1 - Complex.FromPolarCoordinates(1, -Frequencies[f])) / h;
            Matrix<Complex> law = Matrix<Complex>.Build.Dense(n, n, (input, j) => pairing[j] == input ? loops[j].Feedback(s) : 0);
            Matrix<Complex> sensitivity = (Matrix<Complex>.Build.DenseIdentity(n) + (plant[f] * law)).Inverse();
            double share = (Frequencies[f] - Frequencies.ElementAtOrDefault(f - 1)) / Math.PI;
            peak = Math.Max(peak, n == 1 ? sensitivity[0, 0].Magnitude : sensitivity.L2Norm());
            variances = [.. variances.Zip((law * sensitivity).RowNorms(2), (sum, gain) => sum + (share * gain * gain))];
        }

        double noise = double.Hypot(process.Noise, process.Quantum / Math.Sqrt(12));
        return variances.Select((sum, i) => noise * Math.Sqrt(sum) / (process.High[i] - process.Low[i]) / NoiseLimit)
            .Append(peak / PeakLimit).Max();
    }
}
