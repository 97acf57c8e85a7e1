namespace Neutralisation;

/// <summary>
/// Stands in for the hardware: Henson and Seborg's stirred tank, in which a base neutralises a buffered acid. The level is fixed,
/// the base takes two samples to arrive, and the gain varies eightfold with the pH. The design never sees these equations.
/// </summary>
internal sealed class SimulatedTank(int seed)
{
    // In ml and ml/s.
    private const double Volume = 2900, Acid = 16.6, Buffer = 0.55;
    private const double SensorNoise = 0.02;

    private readonly Random _random = new(seed);
    private readonly Queue<double> _pipe = new([15, 15]);

    // What no reaction changes, in mol/l: the excess of acid, and the carbonate in all its forms.
    private double _excess = -4.36e-4, _carbonate = 5.28e-4;

    /// <summary>The true pH, at which the charges balance.</summary>
    public double Ph
    {
        get
        {
            double low = 0, high = 14;
            while (high - low > 1e-9)
            {
                double ph = (low + high) / 2, second = Math.Pow(10, ph - 10.25);
                double ions = _carbonate * (1 + (2 * second)) / (1 + Math.Pow(10, 6.35 - ph) + second);
                (low, high) = _excess + Math.Pow(10, ph - 14) - Math.Pow(10, -ph) + ions > 0 ? (low, ph) : (ph, high);
            }

            return low;
        }
    }

    /// <summary>The pH with the sensor's normal noise.</summary>
    public double Read() =>
        Ph + (SensorNoise * Math.Sqrt(-2 * Math.Log(1 - _random.NextDouble())) * double.CosPi(2 * _random.NextDouble()));

    /// <summary>Holds the flow of base for one sample.</summary>
    public void Write(double flow)
    {
        _pipe.Enqueue(flow);
        double arriving = _pipe.Dequeue(), total = Acid + Buffer + arriving, renewed = 1 - Math.Exp(-Tank.SampleTime * total / Volume);
        _excess = double.Lerp(_excess, ((3e-3 * Acid) - (3e-2 * Buffer) - (3.05e-3 * arriving)) / total, renewed);
        _carbonate = double.Lerp(_carbonate, ((3e-2 * Buffer) + (5e-5 * arriving)) / total, renewed);
    }
}
