using System.Diagnostics;
using System.Globalization;

namespace KoopmanDsl.Benchmarks;

/// <summary>Runs a job in a process of its own, to see its time and its peak memory.</summary>
internal static class Child
{
    public const string Flag = "--child";

    public static (double Seconds, double Megabytes) Measure(params string[] job) =>
        Parse(Clock.Run("dotnet", [typeof(Child).Assembly.Location, Flag, .. job]));

    public static (double Seconds, double Megabytes) Parse(string output) =>
        output.Split(' ').Select(part => double.Parse(part, CultureInfo.InvariantCulture)).ToArray() is [var seconds, var megabytes]
            ? (seconds, megabytes)
            : throw new FormatException(output);

    public static void Work(string[] job)
    {
        int Number(int index) => int.Parse(job[index], CultureInfo.InvariantCulture);
        if (job[0] == "fit")
        {
            // The peer's imports are not timed, and neither is our compiling.
            FitContest.FitStream(rows: 100_000);
        }

        double seconds = Clock.Seconds(job[0] switch
        {
            "fit" => () => FitContest.FitStream(Number(1)),
            "tune" => () => TuneContests.Tune(SimulatedProcess.Named(job[1]), 1),
            _ => () => DesignContests.Design(job[1], Number(2), Number(3)),
        });
        using var self = Process.GetCurrentProcess();
        Console.Write($"{seconds} {self.PeakWorkingSet64 / 1e6}");
    }
}
