using KoopmanDsl.Design.Tracking;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Optimization.Sdp;

namespace KoopmanDsl.Design.Tests;

/// <summary>A large design tells of its progress all along. The clock is moved by the work, so nothing here is timed.</summary>
public class ProgressTests
{
    [Fact]
    public void Each_stage_of_a_large_law_tells_of_its_trials_every_two_seconds()
    {
        SimulatedProcess process = Tuned.Lag with { DeadTime = 62, Hold = (20, 120), Rows = 1200 };
        TrackingSpec spec = new(process.Lifting() with
        {
            Inputs = [new("u", -1, 1) { DeadTime = 62 }],
            Automatic = false,
            Delay = 2,
            Degree = 1,
            Pole = 0.8,
        });
        (SlowClock clock, List<(string Line, long At)> told) = (new(), []);
        DesignSession session = new(new InteriorPointSolver()) { Clock = clock, Progress = line => told.Add((line, clock.Now)) };

        TrackingDesigner.Design(spec, process.Experiment(1), session);

        int optimising = told.FindIndex(entry => entry.Line == "Optimising the gains");
        Assert.All(
            [told[..optimising], told[optimising..]],
            stage => Assert.Contains(stage, entry => entry.Line.StartsWith("Working on the law", StringComparison.Ordinal)));
        long[] times = [.. told.Select(entry => entry.At), clock.Now];
        Assert.InRange(times.Zip(times.Skip(1), (before, after) => after - before).Max(), 2 * SlowClock.Second, 3 * SlowClock.Second);
    }

    [Fact]
    public void A_fit_with_many_disturbances_tells_of_each()
    {
        var random = new Random(1);
        double[][] steps = [.. Enumerable.Range(0, 6).Select(i => Enumerable.Range(0, 400).Chunk(17 + (4 * i))
            .SelectMany(hold => Enumerable.Repeat(random.NextDouble(), hold.Length)).ToArray())];
        double y = 0;
        double[] outputs = [.. steps[0].Select((_, k) => y = (0.8 * y) + (0.2 * steps.Sum(signal => signal[Math.Max(k - 1, 0)])))];
        double[] inputs = [.. outputs.SelectMany((_, k) => steps.Select(signal => signal[k]))];
        Signal[] disturbances = [.. Enumerable.Range(1, 5).Select(i => new Signal($"d{i}", 0, 1))];
        LiftingSpec lifting = Tuned.Lag.Lifting() with { Disturbances = disturbances };
        List<string> told = [];

        ProcessFit.Run(lifting, ProcessLog.Read(lifting, DataSet.FromEpisodes(6, 1, [new(inputs, outputs)]), default), told.Add, default);

        Assert.All(lifting.Disturbances, signal => Assert.Contains($"Fitting a compact model of y1: {signal.Name}", told));
    }

    /// <summary>A quarter of a second passes between any two looks at it, as if each trial took that long.</summary>
    private sealed class SlowClock : TimeProvider
    {
        public const long Second = 4;

        public long Now { get; private set; }

        public override long TimestampFrequency => Second;

        public override long GetTimestamp() => ++Now;
    }
}
