using System.Diagnostics;
using System.Globalization;
using KoopmanDsl.Design;
using KoopmanDsl.Design.Tracking;
using KoopmanDsl.Optimization.Sdp;
using MathNet.Numerics.Distributions;

namespace KoopmanDsl.Benchmarks;

/// <summary>How long a user waits for a design from a log of 5,000 rows: in all, and between two lines of progress.</summary>
internal static class WaitContests
{
    /// <summary>The variable that names the <c>KoopmanDsl.Cli.dll</c> of another release, which is then the peer.</summary>
    private const string PeerVariable = "KOOPMAN_PEER_TOOL";

    private const int Rows = 5000, Disturbances = 32, Rounds = 3;

    private static string Tool => Path.Combine(Repository.Root, "src", "KoopmanDsl.Cli", "bin", "Release", "net10.0", "KoopmanDsl.Cli.dll");

    public static IEnumerable<Comparison> Run() => Silence().Concat(SimulatedProcess.All.Select(OfTool));

    private static Comparison OfTool(SimulatedProcess process)
    {
        using var folder = new ScratchFolder();
        LiftingSpec signals = process.Lifting();
        (int m, int p) = (signals.Inputs.Count, signals.Outputs.Count);
        (string inputs, string outputs) = (Names(signals.Inputs), Names(signals.Outputs));
        var log = (process with { Rows = Rows }).Experiment(1).Read().Single();
        string Row(int k) => string.Join(',', (double[])[.. log.Inputs.Span.Slice(k * m, m), .. log.Outputs.Span.Slice(k * p, p)]);
        File.WriteAllLines(folder.PathOf("log.csv"), Enumerable.Range(0, Rows).Select(Row).Prepend($"{inputs},{outputs}"));
        string[] arguments =
        [
            "tune", "log.csv", "--inputs", inputs, "--outputs", outputs, "-o", "Servo.koopman.json",
            "--sample-time", process.SampleTime.ToString(CultureInfo.InvariantCulture),
            "--limits", string.Join(',', signals.Inputs.Select(u => FormattableString.Invariant($"{u.Name}={u.Min}:{u.Max}"))),
        ];
        double Seconds(string tool)
        {
            File.Delete(folder.PathOf("Servo.koopman.json"));
            return string.IsNullOrEmpty(tool) ? double.NaN : Clock.Seconds(() => Clock.Run("dotnet", [tool, .. arguments], folder.Path));
        }

        double[] seconds = Clock.Medians(Rounds, () => Seconds(Tool), () => Seconds(Environment.GetEnvironmentVariable(PeerVariable)));
        return new($"`koopman tune` on {Rows} rows of {process.Name}", $"the tool in {PeerVariable}", seconds[0], seconds[1]);
    }

    private static string Names(IEnumerable<Signal> signals) => string.Join(',', signals.Select(signal => signal.Name));

    private static IEnumerable<Comparison> Silence()
    {
        Signal[] disturbances = [.. Enumerable.Range(0, Disturbances).Select(i => new Signal($"d{i}", -1, 1))];
        LiftingSpec lifting = new([new("u", -1, 1)], [new("y", -1e9, 1e9)]) { Automatic = true, Disturbances = disturbances };
        (DataSet data, Stopwatch clock) = (ManyLags(new(1)), Stopwatch.StartNew());
        List<double> times = [0];
        DesignSession session = new(new InteriorPointSolver()) { Progress = _ => times.Add(clock.Elapsed.TotalSeconds) };
        TrackingDesigner.Design(new(lifting), data, session);
        times.Add(clock.Elapsed.TotalSeconds);
        double longest = times.Zip(times.Skip(1), (before, after) => after - before).Max();
        yield return new($"The longest pause in the progress, with {Disturbances} disturbances", "the whole design", longest, times[^1]);
    }

    /// <summary>The input and each disturbance take random steps, and reach the output through their own lag and dead time.</summary>
    private static DataSet ManyLags(Random random)
    {
        const int Drivers = 1 + Disturbances;
        (double[] drivers, double[] outputs) = (new double[Rows * Drivers], [.. Normal.Samples(random, 0, 0.01).Take(Rows)]);
        for (int driver = 0; driver < Drivers; driver++)
        {
            double gain = driver == 0 ? 1 : ContinuousUniform.Sample(random, -0.3, 0.3), rate = 1.0 / random.Next(8, 30);
            (int deadTime, int hold, double level, double state) = (random.Next(1, 5), random.Next(10, 80), 0, 0);
            for (int k = 0; k < Rows; k++)
            {
                drivers[(k * Drivers) + driver] = level = k % hold == 0 ? ContinuousUniform.Sample(random, -1, 1) : level;
                state += rate * ((k < deadTime ? 0 : drivers[((k - deadTime) * Drivers) + driver]) - state);
                outputs[k] += gain * state;
            }
        }

        return DataSet.FromEpisodes(Drivers, 1, [new(drivers, outputs)]);
    }
}
