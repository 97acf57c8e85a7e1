using System.Runtime.InteropServices;
using BenchmarkDotNet.Attributes;

namespace KoopmanDsl.Benchmarks;

/// <summary>Our code and its peers for one piece of work. Each action handles so many samples.</summary>
internal sealed record Contest(string Work, int Samples, Action Ours, params (string Name, Action Run)[] Peers)
{
    public static Dictionary<string, Action> Entrants { get; } = [];

    /// <summary>Random numbers in [−1, 1] that start on a page and never move, so that neither side gains by its address.</summary>
    public static unsafe double* Numbers(int count)
    {
        double* numbers = (double*)NativeMemory.AlignedAlloc((nuint)count * sizeof(double), 4096);
        var random = new Random(count);
        for (int i = 0; i < count; i++)
        {
            numbers[i] = (2 * random.NextDouble()) - 1;
        }

        return numbers;
    }

    /// <summary>A peer that computes something else is no peer.</summary>
    public static unsafe void RequireSame(double* result, int count, params Action[] entrants)
    {
        double[][] results = [.. entrants.Select(run =>
        {
            new Span<double>(result, count).Fill(double.NaN);
            run();
            return new Span<double>(result, count).ToArray();
        })];
        if (!results.All(other => other.Zip(results[0]).All(pair => Math.Abs(pair.First - pair.Second) < 1e-9)))
        {
            throw new InvalidOperationException("The entrants disagree.");
        }
    }
}

/// <summary>Hands each entrant to BenchmarkDotNet.</summary>
public class EntrantBenchmark
{
    private Action _run;

    public static IEnumerable<string> Names => Contest.Entrants.Keys;

    [ParamsSource(nameof(Names))]
    public string Name { get; set; }

    [GlobalSetup]
    public void Choose() => _run = Contest.Entrants[Name];

    [Benchmark]
    public void Run() => _run();
}
