using System.Globalization;
using KoopmanDsl.Design;
using MathNet.Numerics.LinearAlgebra;
using Complex = System.Numerics.Complex;

namespace KoopmanDsl.Testing;

/// <summary>
/// A process of Åström and Hägglund's test batch (2004), simulated with a noisy sensor. The sample time is 1, and |u| ≤ 1.
/// </summary>
/// <param name="Name">Its family and parameters.</param>
/// <param name="Numerator">In falling powers of s.</param>
/// <param name="Denominator">Likewise.</param>
/// <param name="Delay">Its dead time, in the time unit of s.</param>
public sealed record BatchProcess(string Name, double[] Numerator, double[] Denominator, double Delay)
{
    private const double Noise = 0.004;

    private const int Dwell = 300;

    private static readonly double[] Times = [.02, .05, .1, .2, .3, .5, .7, 1, 1.3, 1.5, 2, 4, 6, 8, 10, 20, 50, 100, 200, 500];
    private static readonly double[] Delays = [.01, .02, .05, .1, .3, .5, .7, .9, 1];
    private static readonly double[] Points = [.3, .3, -.1, -.1, 0, 0], Loads = [0, .2, .2, -.1, -.1, 0];

    public static IReadOnlyList<BatchProcess> All { get; } =
    [
        .. Times.Append(1000).Select(t => Of($"P1 T={t}", Lags(t), 1)),
        .. Times.Prepend(.01).Select(t => Of($"P2 T={t}", Lags(t, t), 1)),
        .. ((double[])[.005, .01, .02, .05, .1, .2, .5, 2, 5, 10]).Select(t => Of($"P3 T={t}", Lags(1, t, t))),
        .. Enumerable.Range(3, 6).Select(n => Of($"P4 n={n}", Lags([.. Enumerable.Repeat(1.0, n)]))),
        .. Tenths(9).Select(a => Of($"P5 a={a}", Lags(1, a, a * a, a * a * a))),
        .. Delays.Append(.2).Order().Select(l => Of($"P6 L={l}", [.. Lags(1 - l), 0], l) with { Numerator = [0.2] }),
        .. ((double[])[1, 2, 5, 10]).SelectMany(t => Delays.Select(l => Of($"P7 T={t} L={l}", Lags(t, 1 - l), l))),
        .. Tenths(11).Select(a => Of($"P8 a={a}", Lags(1, 1, 1)) with { Numerator = [-a, 1] }),
        .. Tenths(10).Select(t => Of($"P9 T={t}", Product([1, 1], [t * t, 1.4 * t, 1]))),
    ];

    public static LiftingSpec Lifting { get; } = new([new Signal("u", -1, 1)], [new Signal("y", -1e9, 1e9)]) { Automatic = true };

    /// <summary>Multiplies the dead time, and leaves the sample time as it is.</summary>
    public double Stretch { get; init; } = 1;

    /// <summary>The <see cref="Score"/> of the best PID for the true plant, under the default limits on sensitivity and noise.</summary>
    public (double SetPoints, double Loads) BestPid
    {
        get
        {
            int row = 1 + All.TakeWhile(process => process.Name != Name).Count();
            string[] marks = File.ReadLines(Path.Combine(Repository.Root, "tests", "Reference", "batch-pid.csv")).ElementAt(row).Split(',');
            return (double.Parse(marks[0], CultureInfo.InvariantCulture), double.Parse(marks[1], CultureInfo.InvariantCulture));
        }
    }

    private bool Integrates => Denominator[^1] == 0;

    /// <summary>About 25 samples make the mean residence time.</summary>
    private double Interval => Integrates ? 0.1 : (Denominator[^2] + Delay - (Numerator.Length > 1 ? Numerator[0] : 0)) / 25;

    public static BatchProcess Named(string name) => All.Single(process => process.Name == name);

    /// <summary>Random steps of the input, or of the set point of a proportional loop if the process integrates.</summary>
    public DataSet Experiment(int seed)
    {
        (Random random, Func<double, double> plant) = (new(seed), Start());
        (double[] u, double[] y) = (new double[1500], new double[1500]);
        (double aim, double output) = (0, 0);
        for (int k = 0, next = 0; k < u.Length; k++)
        {
            if (k == next)
            {
                aim = (2 * random.NextDouble()) - 1;
                next += random.NextDouble() < 0.25 ? random.Next(50, 110) : random.Next(3, 30);
            }

            y[k] = output + (Noise * Normal(random));
            u[k] = Integrates ? Math.Clamp(1.5 * ((0.7 * aim) - y[k]), -1, 1) : aim;
            output = plant(u[k]);
        }

        return DataSet.FromEpisodes(1, 1, [new(u, y)]);
    }

    /// <summary>The mean error in the stages that begin with a step of the set point, and in those that begin with a load.</summary>
    public (double SetPoints, double Loads) Score(Func<double, double, double> control)
    {
        (Random random, Func<double, double> plant) = (new(9), Start());
        (double[] errors, double y) = (new double[2], 0);
        for (int k = 0; k < Points.Length * Dwell; k++)
        {
            int stage = k / Dwell;
            errors[stage % 2] += Math.Abs(y - Points[stage]) / (Points.Length / 2 * Dwell);
            y = plant(Math.Clamp(control(Points[stage], y + (Noise * Normal(random))), -1, 1) + Loads[stage]);
        }

        return (errors[0], errors[1]);
    }

    /// <summary>The peak of the sensitivity, from the answer to a small pulse on the sensor. It is infinite if that persists.</summary>
    public double Sensitivity(Func<double, double, double> control)
    {
        const double Pulse = 1e-4;
        const int Calm = 10;
        (Func<double, double> plant, double y, double[] readings) = (Start(), 0, new double[3000]);
        for (int k = 0; k < readings.Length; k++)
        {
            readings[k] = y + (k == Calm ? Pulse : 0);
            y = plant(control(0, readings[k]));
        }

        double At(Complex back) => readings.Aggregate(Complex.Zero, (sum, reading) => (sum * back) + reading).Magnitude / Pulse;
        return readings[^100..].All(reading => Math.Abs(reading) < 1e-3 * Pulse)
            ? Enumerable.Range(0, 300).Max(i => At(Complex.FromPolarCoordinates(1, Math.PI * Math.Pow(0.98, i))))
            : double.PositiveInfinity;
    }

    private static BatchProcess Of(FormattableString name, double[] denominator, double delay = 0) =>
        new(FormattableString.Invariant(name), [1], denominator, delay);

    private static IEnumerable<double> Tenths(int count) => Enumerable.Range(1, count).Select(i => i / 10.0);

    private static double[] Lags(params double[] times) =>
        times.Where(time => time > 1e-9).Aggregate((double[])[1], (product, time) => Product(product, [time, 1]));

    private static double[] Product(double[] a, double[] b) =>
        [.. Enumerable.Range(0, a.Length + b.Length - 1).Select(n => a.Select((x, i) => x * b.ElementAtOrDefault(n - i)).Sum())];

    private static double Normal(Random random) => MathNet.Numerics.Distributions.Normal.Sample(random, 0, 1);

    /// <summary>The process at rest: from an input to the next output.</summary>
    private Func<double, double> Start()
    {
        int n = Denominator.Length - 1, whole = (int)((Stretch * Delay / Interval) + 1e-9);
        double part = Math.Max((Stretch * Delay / Interval) - whole, 0);
        (Matrix<double> early, Matrix<double> late) = (Flow(part * Interval), Flow((1 - part) * Interval));
        (Queue<double> line, Vector<double> x) = (new(new double[whole]), Vector<double>.Build.Dense(n + 1));
        return input =>
        {
            line.Enqueue(input);
            x = early * x;
            x[n] = line.Dequeue();
            x = late * x;
            return Numerator.Select((b, i) => b * x[n - Numerator.Length + i]).Sum() / Denominator[0];
        };
    }

    /// <summary>The transition of the companion form, whose state ends with the held input.</summary>
    private Matrix<double> Flow(double time)
    {
        const int Squarings = 30;
        int n = Denominator.Length - 1;
        double First(int j) => j < n ? -Denominator[j + 1] / Denominator[0] : 1;
        Matrix<double> a = Matrix<double>.Build.Dense(n + 1, n + 1, (i, j) => i == 0 ? First(j) : i < n && j == i - 1 ? 1 : 0);

        // The exponential less the identity, which loses no digits as it is squared.
        Matrix<double> step = a * Math.ScaleB(time, -Squarings), change = step + (step * step / 2);
        for (int i = 0; i < Squarings; i++)
        {
            change = (2 * change) + (change * change);
        }

        return change + Matrix<double>.Build.DenseIdentity(n + 1);
    }
}
