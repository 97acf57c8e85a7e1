using System.Globalization;
using KoopmanDsl.Design;

namespace KoopmanDsl.Testing;

/// <summary>One sample of a job: what the controller was given and answered, and the true outputs.</summary>
public sealed record JobSample(double[] SetPoints, double[] Readings, double[] Commands, double[] Outputs);

/// <summary>How a controller did on a job, all in per cent.</summary>
/// <param name="Error">The mean error, of the job's span.</param>
/// <param name="Excess">The worst excess over an output's limit.</param>
/// <param name="FromPreferred">The inputs' mean distance from where they are preferred, of their ranges.</param>
/// <param name="Moves">Their RMS move, of their ranges.</param>
public readonly record struct JobScore(double Error, double Excess, double FromPreferred, double Moves)
{
    public bool IsWithin(JobScore mark) =>
        Error <= mark.Error && Excess <= mark.Excess && FromPreferred <= mark.FromPreferred && Moves <= mark.Moves;
}

/// <summary>A simulated plant with limits, spare inputs or a known profile: its experiment, and a scored programme.</summary>
/// <param name="Name">The job's.</param>
/// <param name="Plant">Makes a function from the inputs, the disturbances and the loads to the next outputs.</param>
/// <param name="Start">The outputs at rest, under the middle of each input's range.</param>
public sealed partial record LimitedJob(string Name, Func<Func<double[], double[]>> Plant, double[] Start)
{
    public required double SampleTime { get; init; }

    public required Signal[] Inputs { get; init; }

    public Signal[] Disturbances { get; init; } = [];

    /// <summary>The first ones have the set points.</summary>
    public required Signal[] Outputs { get; init; }

    /// <summary>Each sensor's standard deviation.</summary>
    public required double[] Noise { get; init; }

    /// <summary>The experiment's rows, the samples for which its steps last, and the share of each range that they cover.</summary>
    public required (int Rows, int Least, int Below, double Swing) Steps { get; init; }

    /// <summary>Is added to the input while an integrating plant is logged, from the first output and its last reading.</summary>
    public Func<double, double, double> Pilot { get; init; }

    /// <summary>The programme's set points, for each sample.</summary>
    public required double[][] Points { get; init; }

    /// <summary>Its disturbances and then its loads, in stages of equal length.</summary>
    public required double[][] Upsets { get; init; }

    /// <summary>The spans of which errors, and an excess over a limit, are given.</summary>
    public required (double Error, double Excess) Spans { get; init; }

    public int Preview { get; init; }

    public double? SettlingTime { get; init; }

    /// <summary>The figures that a design must not exceed.</summary>
    public JobScore Mark { get; init; }

    public TrackingSpec Spec => new(new(Inputs, Outputs) { Disturbances = Disturbances, Automatic = true })
    {
        SampleTime = SampleTime,
        Controlled = [.. Outputs.Take(Points[0].Length).Select(output => output.Name)],
        Preview = Preview,
        SettlingTime = SettlingTime,
    };

    public TrackingController Tune(int seed)
    {
        JobSample[] log = Experiment(seed);
        double[] drivers = [.. log.SelectMany(row => row.Commands.Concat(row.Readings.Skip(Outputs.Length)))];
        double[] readings = [.. log.SelectMany(row => row.Readings.Take(Outputs.Length))];
        var data = DataSet.FromEpisodes(Inputs.Length + Disturbances.Length, Outputs.Length, [new(drivers, readings)]);
        return ControllerDesign.Tune(Spec, data);
    }

    public string Csv(int seed) => string.Join('\n', [
        string.Join(',', Inputs.Concat(Outputs).Concat(Disturbances).Select(signal => signal.Name)),
        .. Experiment(seed).Select(row =>
            string.Join(',', row.Commands.Concat(row.Readings).Select(x => x.ToString("G7", CultureInfo.InvariantCulture)))),
    ]);

    /// <summary>Random steps of the inputs and the disturbances. The commands are as the actuators took them.</summary>
    public JobSample[] Experiment(int seed)
    {
        Random random = new(seed);
        double[] Stepped(Signal signal, double swing) =>
        [
            .. Enumerable.Range(0, Steps.Rows).SelectMany(_ => Enumerable.Repeat(
                double.Lerp(signal.Min, signal.Max, 0.5 + (swing * (random.NextDouble() - 0.5))), random.Next(Steps.Least, Steps.Below)))
                .Take(Steps.Rows),
        ];
        double[][] aims = [.. Inputs.Select(input => Stepped(input, Steps.Swing))], upsets = [.. Disturbances.Select(d => Stepped(d, 1))];
        (double before, double[] held) = (Start[0], Middle());
        double[] Command(int k, double[] readings)
        {
            (double pilot, before) = (Pilot?.Invoke(readings[0], before) ?? 0, readings[0]);
            return held = Reachable([.. aims.Select(aim => aim[k] + pilot)], held);
        }

        return Run(Steps.Rows, _ => [], k => [.. Upsets[0].Select((_, i) => i < upsets.Length ? upsets[i][k] : 0)], Command, random);
    }

    /// <param name="control">The commands, from the set points, with those of the preview, and the readings.</param>
    public JobSample[] Programme(Func<double[], double[], double[]> control)
    {
        double[] Ahead(int k) => [.. Enumerable.Range(k, Preview + 1).SelectMany(at => Points[Math.Min(at, Points.Length - 1)])];
        double[] Upset(int k) => Upsets[k * Upsets.Length / Points.Length];
        return Run(Points.Length, Ahead, Upset, (k, readings) => control(Ahead(k), readings), new(99));
    }

    public JobSample[] Programme(TrackingController controller) => Programme((setPoints, readings) =>
    {
        double[] u = new double[Inputs.Length];
        controller.Step(setPoints, readings, u);
        return u;
    });

    public JobScore Score(JobSample[] run)
    {
        static double Excess(double y, Signal output) => Math.Max(output.KeepAbove - y ?? 0, y - output.KeepBelow ?? 0);
        IEnumerable<double> Shares(double[] u, Func<int, double?> from) =>
            Inputs.Select((input, i) => Math.Abs(u[i] - from(i) ?? double.NaN) / (input.Max - input.Min)).Where(double.IsFinite);
        IEnumerable<double> moves = run.Zip(run.Skip(1)).SelectMany(pair => Shares(pair.Second.Commands, i => pair.First.Commands[i]));
        return new(
            100 * run.Zip(Points, (at, point) => point.Zip(at.Outputs, (r, y) => Math.Abs(r - y)).Average()).Average() / Spans.Error,
            100 * Math.Max(run.Max(at => at.Outputs.Zip(Outputs, Excess).Max()), 0) / Spans.Excess,
            100 * run.SelectMany(at => Shares(at.Commands, i => Inputs[i].Prefer)).DefaultIfEmpty().Average(),
            100 * Math.Sqrt(moves.Average(move => move * move)));
    }

    /// <summary>Whether every command is one that its actuator can reach from the one before.</summary>
    public bool KeepsInputs(JobSample[] run) =>
        run.Zip(run.Skip(1)).All(pair => Reachable(pair.Second.Commands, pair.First.Commands).SequenceEqual(pair.Second.Commands));

    private double[] Middle() => [.. Inputs.Select(input => (input.Min + input.Max) / 2)];

    private double[] Reachable(double[] commands, double[] held) => [.. Inputs.Select((input, i) => Math.Clamp(
        Math.Abs(commands[i] - held[i]) > input.Rate * SampleTime
            ? held[i] + Math.CopySign(input.Rate.Value * SampleTime, commands[i] - held[i])
            : commands[i],
        input.Min,
        input.Max))];

    private JobSample[] Run(
        int samples, Func<int, double[]> points, Func<int, double[]> upsets, Func<int, double[], double[]> control, Random noise)
    {
        double Normal() => Math.Sqrt(-2 * Math.Log(1 - noise.NextDouble())) * Math.Cos(2 * Math.PI * noise.NextDouble());
        (Func<double[], double[]> step, double[] y, double[] u, var run) = (Plant(), Start, Middle(), new JobSample[samples]);
        for (int k = 0; k < samples; k++)
        {
            double[] readings = [.. y.Zip(Noise, (value, size) => value + (size * Normal())), .. upsets(k)[..Disturbances.Length]];
            run[k] = new(points(k), readings, control(k, readings), y);
            u = Reachable(run[k].Commands, u);
            y = step([.. u, .. upsets(k)]);
        }

        return run;
    }
}
