using System.Diagnostics;

namespace KoopmanDsl.Benchmarks;

/// <summary>Times work that takes too long for BenchmarkDotNet's many iterations, or runs in another process.</summary>
internal static class Clock
{
    public static double Seconds(Action work)
    {
        long start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    /// <summary>The median of each measurement. They take turns, so that a slow spell of the machine falls on all alike.</summary>
    public static double[] Medians(int rounds, params Func<double>[] measurements)
    {
        double[][] taken = [.. Enumerable.Range(0, rounds).Select(_ => measurements.Select(measure => measure()).ToArray())];
        return [.. measurements.Select((_, index) => taken.Select(round => round[index]).Order().ElementAt(rounds / 2))];
    }

    /// <summary>Runs a program to its end and returns what it printed.</summary>
    public static string Run(
        string program, string[] arguments, string folder = "", Func<int, bool> succeeded = null, int threads = 0, TimeSpan? limit = null)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        if (threads > 0)
        {
            start.Environment["OPENBLAS_NUM_THREADS"] = $"{threads}";
        }

        using Process process = Process.Start(start);
        Task<string> errors = process.StandardError.ReadToEndAsync();
        using var patience = new CancellationTokenSource(limit ?? Timeout.InfiniteTimeSpan);
        using CancellationTokenRegistration stop = patience.Token.Register(process.Kill);
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        if (patience.IsCancellationRequested)
        {
            throw new TimeoutException($"{program} was stopped after {limit}.");
        }

        return succeeded?.Invoke(process.ExitCode) ?? process.ExitCode == 0
            ? output
            : throw new InvalidOperationException($"{program} ended with {process.ExitCode}.\n{output}{errors.Result}");
    }
}
