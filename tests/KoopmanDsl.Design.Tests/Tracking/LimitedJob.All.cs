namespace KoopmanDsl.Testing;

public sealed partial record LimitedJob
{
    private const double None = double.PositiveInfinity;

    /// <summary>Wood and Berry's distillation column, with slow valves.</summary>
    public static LimitedJob Column { get; } = new(
        "column",
        Paths(
            [[(12.8, 16.7, 1), (-18.9, 21, 3), (3.8, 14.9, 8)], [(6.6, 10.9, 7), (-19.4, 14.4, 3), (4.9, 13.2, 3)]],
            1,
            [1.95, 1.71, 0],
            [96.25, 2]),
        [96.25, 2])
    {
        SampleTime = 60,
        Inputs = [new("reflux", 1.75, 2.15) { Rate = 0.01 / 60 }, new("steam", 1.51, 1.91) { Rate = 0.01 / 60 }],
        Disturbances = [new("feed", -0.3, 0.3)],
        Outputs = [new("top", 92, 100), new("bottom", -2, 6)],
        Noise = [0.01, 0.01],
        Steps = (2000, 5, 70, 0.4),
        Points = Stages(200, [96.25, 2], [96.85, 2], [96.85, 1.6], [96.85, 1.6], [96, 2.2], [96, 2.2]),
        Upsets = [[0], [0], [0], [0.25], [0.25], [-0.1]],
        Spans = (1, 1),
        Mark = new(3.003, 2, 3, None),
    };

    /// <summary>The Shell control problem: the least duty that keeps the bottom above a limit.</summary>
    public static LimitedJob Fractionator { get; } = new(
        "fractionator",
        Paths(
            [
                [(4.05, 50, 27), (1.77, 60, 28), (5.88, 50, 27), (1.2, 45, 27), (1.44, 40, 27)],
                [(5.39, 50, 18), (5.72, 60, 14), (6.9, 40, 15), (1.52, 25, 15), (1.83, 20, 15)],
                [(4.38, 33, 20), (4.42, 44, 22), (7.2, 19, 0), (1.14, 27, 0), (1.26, 32, 0)],
            ],
            4,
            new double[5],
            [0, 0, 0]),
        [0, 0, 0])
    {
        SampleTime = 240,
        Inputs = [Valve("top_draw"), Valve("side_draw"), Valve("duty") with { Prefer = -0.5 }],
        Disturbances = [new("reflux", -0.5, 0.5)],
        Outputs = [new("top", -3, 3), new("side", -3, 3), new("bottom", -3, 3) { KeepAbove = -0.5 }],
        Noise = [0.005, 0.005, 0.005],
        Steps = (2500, 4, 60, 0.4),
        Points = Stages(200, [0, 0], [0, 0], [0, 0], [0.2, -0.1], [0.2, -0.1]),
        Upsets = [[0, 0], [0.5, 0], [0.5, 0.5], [0.5, 0.5], [-0.5, -0.5]],
        Spans = (1, 1),
        Mark = new(2.084, 12.5, 34.9, None),
    };

    /// <summary>Lightbody and Irwin's reactor, below a limit on its temperature.</summary>
    public static LimitedJob Ceiling { get; } = new("ceiling", Flowing(Reactor, [0.08495, 442.02], x => x, 0.1, 8), [0.08495, 442.02])
    {
        SampleTime = 6,
        Inputs = [new("coolant", 88, 110) { Rate = 0.5 }],
        Outputs = [new("product", 0.04, 0.16), new("heat", 425, 460) { KeepBelow = 446.5 }],
        Noise = [3e-4, 0.05],
        Steps = (3000, 3, 25, 1),
        Points = Stages(120, [0.085], [0.07], [0.07], [0.06], [0.06], [0.11], [0.071], [0.09]),
        Upsets = [[0], [0], [1], [1], [-1], [-1], [-1], [0]],
        Spans = (0.05, 12),
        Mark = new(8.191, 2.2, 3, None),
    };

    /// <summary>Bemporad and Mosca's servo, with a limit on the torque in its shaft.</summary>
    public static LimitedJob Shaft { get; } = new("shaft", Flowing(Servo, new double[4], x => [x[0], Torque(x)], 0.1, 8), [0, 0])
    {
        SampleTime = 0.1,
        Inputs = [new("volts", -220, 220)],
        Outputs = [new("angle", -3, 3), new("torque", -200, 200) { KeepAbove = -78.5, KeepBelow = 78.5 }],
        Noise = [0.001, 0.3],
        Steps = (2000, 2, 25, 0.5),
        Pilot = (y, _) => -40 * y,
        Points = Stages(100, [0], [1.5], [1.5], [-1.5], [-1.5], [0]),
        Upsets = [[0], [0], [20], [20], [0], [0]],
        Spans = (3, 157),
        Mark = new(5.893, 2, 3, None),
    };

    /// <summary>A surge tank, which is to keep its limits with the gentlest outflow.</summary>
    public static LimitedJob Surge { get; } = new(
        "surge", Flowing((x, u) => [(x[1] + u[1]) / 1200, (50 - u[0] - x[1]) / 15], [50, 0], x => x[..1], 10, 2, delay: 1), [50])
    {
        SampleTime = 10,
        Inputs = [new("outflow", 0, 100)],
        Outputs = [new("level", 0, 100) { KeepAbove = 35, KeepBelow = 65 }],
        Noise = [0.05],
        Steps = (2000, 5, 60, 0.5),
        Pilot = (y, _) => 1.5 * (y - 50),
        Points = Stages(3000, [50]),
        Upsets = [[0], [25], [25], [-15], [-15], [0]],
        Spans = (40, 30),
        SettlingTime = 40000,
        Mark = new(None, 2, 3, 0.152),
    };

    /// <summary>A jacketed batch, in which steam and water follow a known profile.</summary>
    public static LimitedJob Batch { get; } = new("batch", Flowing(Jacketed, [55, 55], x => x[..1], 10, 1, delay: 2), [55])
    {
        SampleTime = 10,
        Inputs = [new("steam", 0, 100) { Prefer = 0 }, new("water", 0, 100) { Prefer = 0 }],
        Outputs = [new("temp", 0, 120)],
        Noise = [0.03],
        Steps = (2000, 10, 150, 1),
        Points = Ramps((0, 55), (100, 55), (300, 80), (550, 80), (950, 30), (1150, 30), (1250, 50), (1400, 50)),
        Upsets = [.. Enumerable.Range(0, 14).Select(double[] (stage) => [stage is 4 or 5 ? 4 : 0])],
        Spans = (50, 1),
        Preview = 30,
        Mark = new(0.1053, 2, 18.8, None),
    };

    /// <summary>A flexible axis with a fine encoder, which follows known moves at 1 kHz.</summary>
    public static LimitedJob Axis { get; } = new("axis", Flowing(Flexible, new double[5], x => x[..1], 0.001, 8, delay: 1), [0])
    {
        SampleTime = 0.001,
        Inputs = [new("amps", -5, 5)],
        Outputs = [new("angle", -4, 4)],
        Noise = [1.1e-4],
        Steps = (4000, 3, 60, 0.5),
        Pilot = (y, before) => (-2 * y) - (80 * (y - before)),
        Points = [.. Enumerable.Range(0, 2400).Select(double[] (k) => [(3 * Move(k - 200)) - (6 * Move(k - 900)) + (3 * Move(k - 1600))])],
        Upsets = [[0], [0], [0], [0], [0], [0], [0], [0.05]],
        Spans = (6, 1),
        Preview = 40,
        Mark = new(0.0156, 2, 3, None),
    };

    /// <summary>Each mark is a little above what a plain predictive controller scores, on slopes from the same logs.</summary>
    public static IReadOnlyList<LimitedJob> All { get; } = [Column, Fractionator, Ceiling, Shaft, Surge, Batch, Axis];

    public static double[][] Stages(int dwell, params double[][] points) =>
        [.. points.SelectMany(point => Enumerable.Repeat(point, dwell))];

    /// <summary>A gain, a lag and a dead time from each cause to each output, about a rest.</summary>
    public static Func<Func<double[], double[]>> Paths(
        (double Gain, double Lag, double DeadTime)[][] paths, double sampleTime, double[] causes, double[] outputs) => () =>
    {
        (List<double[]> past, double[][] parts) = ([], [.. paths.Select(row => new double[row.Length])]);
        return given =>
        {
            past.Add(given);
            double Next(int output, int cause)
            {
                (double gain, double lag, double deadTime) = paths[output][cause];
                double[] delayed = past.ElementAtOrDefault(past.Count - 1 - (int)Math.Round(deadTime / sampleTime)) ?? causes;
                return double.Lerp(gain * (delayed[cause] - causes[cause]), parts[output][cause], Math.Exp(-sampleTime / lag));
            }

            parts = [.. parts.Select((row, output) => row.Select((_, cause) => Next(output, cause)).ToArray())];
            return [.. parts.Zip(outputs, (row, rest) => rest + row.Sum())];
        };
    };

    /// <summary>A differential equation, by Runge and Kutta's rule. It stands still until its first delayed input arrives.</summary>
    public static Func<Func<double[], double[]>> Flowing(
        Func<double[], double[], double[]> flow, double[] start, Func<double[], double[]> read, double time, int steps, int delay = 0) =>
        () =>
        {
            (double[] x, Queue<double[]> line, double h) = (start, new(), time / steps);
            double[] Along(double[] slope, double share) => [.. x.Zip(slope, (value, rate) => value + (share * h * rate))];
            return given =>
            {
                line.Enqueue(given);
                double[] u = line.Count > delay ? line.Dequeue() : null;
                for (int step = 0; u is not null && step < steps; step++)
                {
                    double[] a = flow(x, u), b = flow(Along(a, 0.5), u), c = flow(Along(b, 0.5), u), d = flow(Along(c, 1), u);
                    x = Along([.. a.Select((_, i) => a[i] + (2 * (b[i] + c[i])) + d[i])], 1.0 / 6);
                }

                return read(x);
            };
        };

    private static Signal Valve(string name) => new(name, -0.5, 0.5) { Rate = 0.05 / 60 };

    private static double[][] Ramps(params (int Sample, double Value)[] knots) =>
    [
        .. from leg in knots.Zip(knots.Skip(1))
           let length = leg.Second.Sample - leg.First.Sample
           from k in Enumerable.Range(0, length)
           select new[] { double.Lerp(leg.First.Value, leg.Second.Value, (double)k / length) },
    ];

    /// <summary>From 0 to 1 in 400 samples, with the least jerk.</summary>
    private static double Move(int k) => Math.Clamp(k / 400.0, 0, 1) is var t ? t * t * t * (10 + (t * ((6 * t) - 15))) : 0;

    private static double[] Reactor(double[] x, double[] u)
    {
        double burn = 7.2e10 * x[0] * Math.Exp(-1e4 / x[1]), cooling = 0.01 * u[0] * (1 - Math.Exp(-700 / u[0]));
        return [1 - x[0] - burn, u[1] + (200 * burn) + ((1 + cooling) * (350 - x[1]))];
    }

    private static double Torque(double[] x) => (1280.2 * x[0]) - (64.01 * x[2]);

    private static double[] Servo(double[] x, double[] u) =>
        [x[1], -x[1] - ((Torque(x) + u[1]) / 25), x[3], u[0] + (Torque(x) / 10) - (10.2 * x[3])];

    private static double[] Jacketed(double[] x, double[] u) =>
        [(x[1] - x[0] + u[2]) / 600, ((x[0] - x[1]) / 300) + ((40 + (0.8 * u[0]) - (0.5 * u[1]) - x[1]) / 120)];

    private static double[] Flexible(double[] x, double[] u)
    {
        double spring = (4e4 * (x[2] - x[0])) + (15 * (x[3] - x[1]));
        return [x[1], spring - x[1] + (500 * x[4]), x[3], -spring - (5000 * u[1]), 2000 * (u[0] - x[4])];
    }
}
