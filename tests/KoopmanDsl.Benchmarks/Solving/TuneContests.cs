using System.Globalization;
using KoopmanDsl.Design;

namespace KoopmanDsl.Benchmarks;

/// <summary>Whole automatic tracking designs, from a simulated log to the checked proof, and how they do on the true equations.</summary>
internal static class TuneContests
{
    private const int Seeds = 5;

    /// <summary>The first seed is timed in a cold process. The scores are over all seeds.</summary>
    public static IEnumerable<Comparison> Run()
    {
        double sdpa = Sdpa();
        List<double> overPid = [];
        foreach (SimulatedProcess process in SimulatedProcess.All)
        {
            (double seconds, double megabytes) = Child.Measure("tune", process.Name);
            ProcessScore[] scores = [.. Enumerable.Range(1, Seeds).Select(seed => Score(process, Tune(process, seed)))];
            overPid.AddRange(scores.Select(score => Math.Log(score.Mean / process.BestPid)));
            string note = string.Create(
                CultureInfo.InvariantCulture,
                $", {megabytes:F0} MB; error {scores.Min(s => s.Mean):F2} to {scores.Max(s => s.Mean):F2} % (mark {process.Mark:F2}), "
                + $"settled {scores.Max(s => s.Settled):F2} %, input noise {scores.Max(s => s.InputNoise):F2} %");
            yield return new($"Tracking design for {process.Name}, cold", "SDPA on paper-a.dat-s", seconds, sdpa) { Note = note };
        }

        Console.Error.WriteLine(
            FormattableString.Invariant($"The geometric mean of the error over the best PID's is {Math.Exp(overPid.Average()):F3}."));
    }

    public static TrackingController Tune(SimulatedProcess process, int seed) =>
        ControllerDesign.Tune(new(process.Lifting()) { SampleTime = process.SampleTime }, process.Experiment(seed));

    /// <summary>NaN where the solver or its program is absent. The scores need neither.</summary>
    private static double Sdpa()
    {
        string program = Path.Combine(Repository.Root, "..", "shared", "reference", "paper-a.dat-s");
        using var folder = new ScratchFolder();
        string[] arguments = ["-ds", program, "-o", "out.txt", "-numThreads", "2", "-pt", "1"];
        return File.Exists(program) && Programs.IsOnPath("sdpa")
            ? Clock.Seconds(() => Clock.Run("sdpa", arguments, folder.Path, threads: 2))
            : double.NaN;
    }

    private static ProcessScore Score(SimulatedProcess process, TrackingController servo) => process.Score((setPoints, readings) =>
    {
        double[] u = new double[process.Low.Length];
        servo.Step(setPoints, readings, u);
        return u;
    });
}
