using static System.FormattableString;

namespace Tanks;

/// <summary>
/// Stands in for the hardware: two small tanks, each with a pump and a drain, joined by a pipe. The design never sees it.
/// </summary>
internal sealed class SimulatedTanks(double level1, double level2, int seed)
{
    private const double SampleTime = 0.05, Noise = 0.02;
    private const int Substeps = 10;

    private readonly Random _random = new(seed);

    /// <summary>Writes the log: both pumps step between random voltages around the operating point.</summary>
    public static void Record(string path)
    {
        var tanks = new SimulatedTanks(25, 16, seed: 1);
        using StreamWriter log = File.CreateText(path);
        log.WriteLine("Time (s),Pump 1 (V),Pump 2 (V),Level 1 (cm),Level 2 (cm)");
        double[] pumps = [5.5, 3.5], levels = new double[2];
        for (int k = 0; k < 2000; k++)
        {
            pumps[0] = tanks._random.Next(6) == 0 ? Math.Round(5.5 + tanks.Uniform(3.5), 2) : pumps[0];
            pumps[1] = tanks._random.Next(6) == 0 ? Math.Round(3.5 + tanks.Uniform(3.5), 2) : pumps[1];
            tanks.Read(levels);
            log.WriteLine(Invariant($"{k * SampleTime:F2},{pumps[0]},{pumps[1]},{levels[0]:F4},{levels[1]:F4}"));
            tanks.Write(pumps);
        }
    }

    public void Read(Span<double> levels) => (levels[0], levels[1]) = (level1 + Uniform(Noise), level2 + Uniform(Noise));

    /// <summary>Holds the voltages for one sample.</summary>
    public void Write(ReadOnlySpan<double> pumps)
    {
        for (int substep = 0; substep < Substeps; substep++)
        {
            double pipe = (level1 - level2) / 3;
            level1 += SampleTime / Substeps * ((6 * (pumps[0] - Math.Sqrt(level1))) - pipe);
            level2 += SampleTime / Substeps * ((6 * (pumps[1] - Math.Sqrt(level2))) + pipe);
        }
    }

    private double Uniform(double bound) => bound * ((2 * _random.NextDouble()) - 1);
}
