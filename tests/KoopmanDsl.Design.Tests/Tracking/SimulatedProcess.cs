using KoopmanDsl.Design;

namespace KoopmanDsl.Testing;

/// <summary>How a controller did on a process's programme, all in per cent.</summary>
/// <param name="Mean">The mean error, of the set points' span.</param>
/// <param name="Settled">The worst mean error in the last fifth of a stage.</param>
/// <param name="InputNoise">The worst standard deviation of an input there, of its range.</param>
public readonly record struct ProcessScore(double Mean, double Settled, double InputNoise);

/// <summary>A simulated process with noisy sensors, its experiment, and a scored programme of set points and loads.</summary>
/// <remarks>This file needs nothing but the public API of KoopmanDsl.Design, so any project may link it.</remarks>
public sealed record SimulatedProcess(string Name, Func<double[], double[], double[]> Flow, Func<double[], double[]> Read, double[] Start)
{
    /// <summary>The scores to beat are those of PI loops tuned on the true equations, and of a plain form of the design in NumPy.</summary>
    public static IReadOnlyList<SimulatedProcess> All { get; } =
    [
        new("heaters", Heaters, x => x[2..], [53, 41, 53, 41])
        {
            SampleTime = 3, Low = [0, 0], High = [100, 100], Noise = 0.043, Quantum = 0.3223, Rows = 1500, Hold = (10, 60), Dwell = 250,
            Points = [[50, 42], [60, 44], [42, 44], [55, 38], [45, 35]], BestPi = 3.16, BestPid = 2.87, Mark = 1.1 * 3.22,
        },
        new("tanks", Tanks([3.33, 3.35], [0.7, 0.6]), h => h[..2], [12.3, 12.8, 1.6, 1.4])
        {
            SampleTime = 5, Low = [1, 1], High = [5, 5], Noise = 0.05, Rows = 2000, Hold = (5, 50), Dwell = 120,
            Points = [[12, 13], [18, 16], [8, 10], [6, 5], [15, 18]], BestPi = 1.45, BestPid = 1.42, Mark = 1.1 * 1.54,
        },
        new("crossed", Tanks([3.14, 3.29], [0.43, 0.34]), h => h[..2], [12.4, 13.2, 4.7, 5])
        {
            SampleTime = 5, Low = [1, 1], High = [5, 5], Noise = 0.05, Rows = 2000, Hold = (5, 50), Dwell = 400,
            Points = [[12, 13], [16, 16], [8, 9], [10, 9.5], [15, 16]], BestPi = 2.38, BestPid = 1.59, Mark = 2.38,
        },
        new("reactor", Reactor, x => x[..1], [0.0882, 441.2])
        {
            SampleTime = 0.1, Substeps = 8, Low = [88], High = [110], Noise = 3e-4, Rows = 3000, Hold = (3, 25), Dwell = 100, Load = 0.03,
            Points = [[0.09], [0.11], [0.07], [0.1], [0.12], [0.08]], BestPi = 10.89, BestPid = 1.83, Mark = 1.1 * 2.06,
        },
        new("ph", Mixing, Acidity, [-4.36e-4, 5.28e-4])
        {
            SampleTime = 10, Low = [11], High = [19], Noise = 0.02, Rows = 3000, Hold = (5, 40), Dwell = 100, DeadTime = 2,
            Points = [[7], [6], [8], [9], [6.5], [5.5], [8.5]], BestPi = 5.36, BestPid = 4.14, Mark = 1.1 * 2.24,
        },
        new("cone", (h, u) => [(u[0] - Root(h[0])) / (2 + (40 * h[0] * h[0]))], h => h, [0.5])
        {
            Low = [0.2], High = [1.1], Noise = 0.003, Rows = 3000, Hold = (10, 120), Dwell = 200, DeadTime = 2,
            Points = [[0.5], [0.85], [0.3], [0.15], [0.7], [0.2]], BestPi = 2.40, BestPid = 2.38, Mark = 1.1 * 1.74,
        },
        new("pipe", (x, u) => [(x[1] - x[0]) / 4, ((2 * u[0]) - x[1]) / 10], x => x[..1], [0, 0])
        {
            Low = [-1], High = [1], Noise = 0.02, Rows = 1500, Hold = (5, 50), Dwell = 200, DeadTime = 15,
            Points = [[0], [1], [-0.5], [0.5], [-1]], BestPi = 7.69, BestPid = 6.03, Mark = 1.1 * 4.60,
        },
        new("pendulum", (x, u) => [x[1], (9.81 * Math.Sin(x[0])) - (0.5 * x[1]) + u[0]], x => x[..1], [0, 0])
        {
            SampleTime = 0.02, Low = [-25], High = [25], Noise = 0.002, Rows = 4000, Hold = (10, 60), Dwell = 200,
            Points = [[0], [0.5], [-0.7], [0.9], [-0.2]], BestPid = 2.55, Mark = 1.1 * 3.58,
            Pilot = (y, before, aim) => (40 * ((0.024 * aim) - y)) - (400 * (y - before)),
        },
    ];

    public double SampleTime { get; init; } = 1;

    /// <summary>Runge–Kutta steps in a sample.</summary>
    public int Substeps { get; init; } = 1;

    public required double[] Low { get; init; }

    public required double[] High { get; init; }

    /// <summary>Each sensor's standard deviation.</summary>
    public required double Noise { get; init; }

    /// <summary>Readings are rounded down to a multiple of this, unless it is 0.</summary>
    public double Quantum { get; init; }

    public int DeadTime { get; init; }

    /// <summary>The experiment's length.</summary>
    public required int Rows { get; init; }

    /// <summary>Each of its random steps lasts between so many samples.</summary>
    public required (int Least, int Below) Hold { get; init; }

    /// <summary>The controller under which an unstable plant is logged: the input, from two readings and a random aim.</summary>
    public Func<double, double, double, double>? Pilot { get; init; }

    /// <summary>The programme's set points.</summary>
    public required double[][] Points { get; init; }

    /// <summary>Each lasts so many samples, and as many again under a load.</summary>
    public required int Dwell { get; init; }

    /// <summary>The load, as a share of each input's range.</summary>
    public double Load { get; init; } = 0.05;

    /// <summary>The mean error of the best PI loops, where there are any.</summary>
    public double? BestPi { get; init; }

    /// <summary>That of the best PID loops, as the benchmark <c>pid</c> finds them.</summary>
    public double BestPid { get; init; }

    /// <summary>The mean error that a design must not exceed.</summary>
    public double Mark { get; init; }

    public static SimulatedProcess Named(string name) => All.Single(process => process.Name == name);

    /// <summary>An automatic lifting that knows the inputs' limits and nothing else.</summary>
    public LiftingSpec Lifting() => new(
        [.. Low.Select((low, i) => new Signal($"u{i + 1}", low, High[i]))],
        [.. Points[0].Select((_, i) => new Signal($"y{i + 1}", -1e9, 1e9))])
    { Automatic = true };

    /// <summary>Random steps of the inputs, or of the pilot's aim. A row has a reading, and the input that was applied after it.</summary>
    public DataSet Experiment(int seed)
    {
        var random = new Random(seed);
        Plant plant = Started(random);
        double[] aim = Middle(), before = [];
        int[] left = new int[Low.Length];
        List<double> inputs = [], outputs = [];
        for (int row = 0; row < Rows; row++)
        {
            for (int i = 0; i < aim.Length; i++)
            {
                (aim[i], left[i]) = left[i] > 0
                    ? (aim[i], left[i] - 1)
                    : (Low[i] + ((High[i] - Low[i]) * random.NextDouble()), random.Next(Hold.Least, Hold.Below) - 1);
            }

            double[] y = plant.Sense();
            double[] u = Pilot is null ? [.. aim] : Limited([Pilot(y[0], (row == 0 ? y : before)[0], aim[0]) + (2 * Normal(random))]);
            inputs.AddRange(u);
            outputs.AddRange(before = y);
            plant.Apply(u);
        }

        return DataSet.FromEpisodes(Low.Length, Points[0].Length, [new(inputs.ToArray(), outputs.ToArray())]);
    }

    /// <summary>Each set point in turn, with a load on the inputs for its second half. The first is a warm-up, and is left out.</summary>
    /// <param name="control">The inputs, from the set points and the readings.</param>
    /// <param name="noise">The source of the sensors' noise.</param>
    public (double[] Point, double[] Output, double[] Input)[] Programme(Func<double[], double[], double[]> control, Random? noise = null)
    {
        Plant plant = Started(noise ?? new(99));
        List<(double[], double[], double[])> rows = [];
        for (int k = 0; k < 2 * Dwell * Points.Length; k++)
        {
            int stage = k / Dwell;
            double[] point = Points[stage / 2], u = Limited(control(point, plant.Sense()));
            double load = stage % 2 == 0 ? 0 : stage % 4 == 1 ? Load : -Load;
            rows.Add((point, plant.Output, u));
            plant.Apply([.. u.Select((value, i) => value + (load * (High[i] - Low[i])))]);
        }

        return [.. rows.Skip(2 * Dwell)];
    }

    public ProcessScore Score(Func<double[], double[], double[]> control, Random? noise = null)
    {
        (double[] Point, double[] Output, double[] Input)[] rows = Programme(control, noise);
        double[][] errors = [.. Points[0].Select((_, i) =>
            rows.Select(row => Math.Abs(row.Output[i] - row.Point[i]) / (Points.Max(p => p[i]) - Points.Min(p => p[i]))).ToArray())];
        IEnumerable<double[]> inputs = Low.Select((low, i) => rows.Select(row => row.Input[i] / (High[i] - low)).ToArray());
        IEnumerable<double[]> Settled(double[] values) => values.Chunk(Dwell).Select(stage => stage[^(Dwell / 5)..]);
        return new(
            100 * errors.Average(error => error.Average()),
            100 * errors.SelectMany(Settled).Max(end => end.Average()),
            100 * inputs.SelectMany(Settled).Max(end => Math.Sqrt(Math.Max(end.Average(u => u * u) - Math.Pow(end.Average(), 2), 0))));
    }

    /// <summary>The process at its start, with the middle of each input's range on its way.</summary>
    public Plant Started(Random random) => new(this, random);

    private static double Normal(Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

    private static double Root(double level) => Math.Sqrt(Math.Max(level, 0));

    /// <summary>J. Kantor's emulator of the TCLab.</summary>
    private static double[] Heaters(double[] x, double[] q) =>
    [
        (200 * q[0] / 5720) + ((21 - x[0]) / 20) - ((x[0] - x[1]) / 100),
        (100 * q[1] / 5720) + ((21 - x[1]) / 20) + ((x[0] - x[1]) / 100),
        (x[0] - x[2]) / 140,
        (x[1] - x[3]) / 140,
    ];

    /// <summary>Johansson's four tanks.</summary>
    private static Func<double[], double[], double[]> Tanks(double[] k, double[] split) => (h, v) =>
    {
        double[] q = [.. h.Select((level, i) => (i % 2 == 0 ? 0.071 : 0.057) * Root(1962 * level))];
        return
        [
            (q[2] - q[0] + (split[0] * k[0] * v[0])) / 28,
            (q[3] - q[1] + (split[1] * k[1] * v[1])) / 32,
            (((1 - split[1]) * k[1] * v[1]) - q[2]) / 28,
            (((1 - split[0]) * k[0] * v[0]) - q[3]) / 32,
        ];
    };

    /// <summary>Lightbody and Irwin's stirred tank.</summary>
    private static double[] Reactor(double[] x, double[] u)
    {
        double rate = 7.2e10 * x[0] * Math.Exp(-1e4 / x[1]);
        return [1 - x[0] - rate, 350 - x[1] + (200 * rate) + (0.01 * u[0] * (1 - Math.Exp(-700 / u[0])) * (350 - x[1]))];
    }

    /// <summary>Henson and Seborg's neutralisation, at a fixed level.</summary>
    private static double[] Mixing(double[] w, double[] u) =>
    [
        ((16.6 * (3e-3 - w[0])) + (0.55 * (-3e-2 - w[0])) + (u[0] * (-3.05e-3 - w[0]))) / 2900,
        ((-16.6 * w[1]) + (0.55 * (3e-2 - w[1])) + (u[0] * (5e-5 - w[1]))) / 2900,
    ];

    private static double[] Acidity(double[] w)
    {
        double low = 0, high = 14, ph = 7;
        for (int step = 0; step < 34; step++)
        {
            ph = (low + high) / 2;
            double c = Math.Pow(10, ph - 10.25), carbonate = w[1] * (1 + (2 * c)) / (1 + Math.Pow(10, 6.35 - ph) + c);
            (low, high) = w[0] + Math.Pow(10, ph - 14) - Math.Pow(10, -ph) + carbonate > 0 ? (low, ph) : (ph, high);
        }

        return [ph];
    }

    private double[] Middle() => [.. Low.Zip(High, (low, high) => (low + high) / 2)];

    private double[] Limited(double[] u) => [.. u.Select((value, i) => Math.Clamp(value, Low[i], High[i]))];

    /// <summary>A process while it runs.</summary>
    public sealed class Plant(SimulatedProcess process, Random random)
    {
        private readonly Queue<double[]> _line = new(Enumerable.Repeat(process.Middle(), process.DeadTime));
        private double[] _state = process.Start;

        /// <summary>The true outputs.</summary>
        public double[] Output { get; private set; } = process.Read(process.Start);

        public double[] Sense() => [.. Output
            .Select(y => y + (process.Noise * Normal(random)))
            .Select(y => process.Quantum > 0 ? Math.Floor(y / process.Quantum) * process.Quantum : y)];

        public void Apply(double[] input)
        {
            _line.Enqueue(input);
            double[] u = _line.Dequeue();
            double h = process.SampleTime / process.Substeps;
            for (int step = 0; step < process.Substeps; step++)
            {
                double[] Slope(double[] along, double time) => process.Flow([.. _state.Zip(along, (x, dx) => x + (time * dx))], u);
                double[] a = process.Flow(_state, u), b = Slope(a, h / 2), c = Slope(b, h / 2), d = Slope(c, h);
                _state = [.. _state.Select((x, i) => x + (h / 6 * (a[i] + (2 * b[i]) + (2 * c[i]) + d[i])))];
            }

            Output = process.Read(_state);
        }
    }
}
