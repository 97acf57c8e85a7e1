namespace KoopmanDsl.Design.Tests;

/// <summary>
/// A simulated plant y = 40 + K·(1 + Lead·s)·e^(−Ls)·(u − 50 + load) / ((1 + Lag·s)(1 + 2ζ·Pair·s + Pair²·s²)), for u from 0 to 100.
/// Its times are in samples. An integrator has Lag·s in place of 1 + Lag·s.
/// </summary>
internal sealed record TextbookPlant(double Gain, double Lag, double Pair, double Damping, double Lead, int DeadTime)
{
    private const int Substeps = 20;

    public bool Integrates { get; init; }

    /// <summary>The sensor's standard deviation.</summary>
    public double Noise { get; init; } = 0.1 * Math.Abs(Gain);

    /// <summary>That of a load that wanders over ten settling times.</summary>
    public double Wander { get; init; }

    public static LiftingSpec Lifting { get; } = new([new("u", 0, 100)], [new("y", -1e6, 1e6)]) { Automatic = true };

    /// <summary>To within 2 % of a step, or 1,000 for an integrator.</summary>
    public int SettlingTime => Integrates
        ? 1000
        : Array.FindLastIndex(StepResponse(), y => Math.Abs((y / Gain) - 1) > 0.02) / Substeps;

    /// <summary>A lag, a dominant dead time, several lags, a ringing pair or an inverse response, by turns.</summary>
    public static TextbookPlant Drawn(int seed)
    {
        var random = new Random(seed);
        double Between(double low, double high) => low * Math.Pow(high / low, random.NextDouble());
        (double time, double gain) = (Between(8, 80), Between(0.2, 5) * (random.Next(3) == 0 ? -1 : 1));
        int Dead(double low, double high) => (int)Math.Round(time * Between(low, high));
        TextbookPlant plant = (seed % 5) switch
        {
            0 => new(gain, time, time * Between(0.02, 0.1), 1.2, 0, Dead(0.02, 0.15)),
            1 => new(gain, time / 2, time / 20, 1, 0, Dead(0.4, 1)),
            2 => new(gain, time / 2, time / 4, 1.1, 0, Dead(0.05, 0.3)),
            3 => new(gain, time / 20, 0.4 * time, Between(0.25, 0.6), 0, Dead(0.03, 0.2)),
            _ => new(gain, 0.7 * time, 0.1 * time, 1.7, -time * Between(0.1, 0.4), Dead(0.02, 0.1)),
        };
        return plant with { Noise = Math.Abs(gain) * Between(0.03, 0.3), Wander = new[] { 0, 0.3, 1 }[random.Next(3)] };
    }

    /// <summary>The crossing of the steepest tangent, the time from there to 63 %, and that tangent's slope, on the exact plant.</summary>
    public (double DeadTime, double TimeConstant, double Rate) Figures()
    {
        double[] y = StepResponse();
        int steepest = Enumerable.Range(0, y.Length - 1).MaxBy(k => (y[k + 1] - y[k]) / Gain);
        double slope = y[steepest + 1] - y[steepest], crossing = (steepest - (y[steepest] / slope)) / Substeps;
        return (crossing, ((double)Array.FindIndex(y, value => value / Gain >= 1 - (1 / Math.E)) / Substeps) - crossing, slope * Substeps);
    }

    /// <summary>The log of some inputs, from rest under the first.</summary>
    public DataSet Log(IReadOnlyList<double> inputs, int seed)
    {
        double[] readings = new double[inputs.Count];
        Run(inputs[0], inputs.Count, seed, (k, reading, _) =>
        {
            readings[k] = reading;
            return inputs[k];
        });
        return DataSet.FromEpisodes(1, 1, [new(inputs.ToArray(), readings)]);
    }

    /// <summary>From rest under an input. The driver is given the sample, the reading and the true output, and gives the input.</summary>
    public void Run(double before, int samples, int seed, Func<int, double, double, double> drive)
    {
        var random = new Random(seed);
        double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * double.CosPi(2 * random.NextDouble());
        var line = new Queue<double>(Enumerable.Repeat(before - 50, DeadTime));
        double level = Integrates ? 0 : before - 50, load = 0, pole = Wander > 0 ? Math.Exp(-0.1 / SettlingTime) : 0;
        double[] state = [level, level, 0];
        for (int k = 0; k < samples; k++)
        {
            double y = 40 + Output(state);
            line.Enqueue(drive(k, y + (Noise * Normal()), y) - 50 + load);
            load = (pole * load) + (Wander * Math.Sqrt(1 - (pole * pole)) * Normal());
            double acting = line.Dequeue();
            for (int substep = 0; substep < Substeps; substep++)
            {
                Advance(state, acting);
            }
        }
    }

    private double[] StepResponse()
    {
        double[] state = new double[3], y = new double[Substeps * (int)(DeadTime + (12 * (Lag + (Pair * (Damping + (1 / Damping))))))];
        for (int k = Substeps * DeadTime; k < y.Length; k++)
        {
            y[k] = Output(state);
            Advance(state, 1);
        }

        return y;
    }

    private double Output(double[] state) => Gain * (state[1] + (Lead * state[2]));

    /// <summary>The midpoint rule. The state is the lag's output, the pair's, and its slope.</summary>
    private void Advance(double[] x, double input)
    {
        const double Step = 1.0 / Substeps;
        (double, double, double) Flow(double lag, double pair, double slope) =>
            ((input - (Integrates ? 0 : lag)) / Lag, slope, (lag - pair - (2 * Damping * Pair * slope)) / (Pair * Pair));
        (double a, double b, double c) = Flow(x[0], x[1], x[2]);
        (a, b, c) = Flow(x[0] + (Step / 2 * a), x[1] + (Step / 2 * b), x[2] + (Step / 2 * c));
        (x[0], x[1], x[2]) = (x[0] + (Step * a), x[1] + (Step * b), x[2] + (Step * c));
    }
}
