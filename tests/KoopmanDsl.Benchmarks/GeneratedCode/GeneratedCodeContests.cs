using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Perfolizer.Horology;

namespace KoopmanDsl.Benchmarks;

internal static class GeneratedCodeContests
{
    private const int Turns = 5;

    public static IEnumerable<Comparison> Run()
    {
        Contest[] contests =
        [
            LiftContests.Lift<Size5>(),
            LiftContests.Lift<Size14>(),
            LiftContests.Lift<Size34>(),
            LiftContests.Lift<Size83>(),
            LiftContests.Lift<Size200>(),
            LiftContests.Lift<Size230>(),
            LiftContests.Lift<Size454>(),
            LawContests.StructuredStep(),
            LawContests.RationalStep(),
            LawContests.BaselineStep(),
            LawContests.TrackingStep(),
            LawContests.Predict(),
            LiftContests.Batch<Size34>(1_000),
            LiftContests.Batch<Size34>(100_000),
            LiftContests.Batch<Size454>(10_000),
            .. FeatureContests.Of<Radial30>("30 radial bases"),
            .. FeatureContests.Of<Fourier30>("30 Fourier features"),
        ];
        foreach (Contest contest in contests)
        {
            Contest.Entrants[contest.Work] = contest.Ours;
            Array.ForEach(contest.Peers, peer => Contest.Entrants[contest.Work + peer.Name] = peer.Run);
        }

        WarmUp();

        // In this process, since the C peers are loaded here. A shared machine has slow spells, so each entrant has several turns
        // of short iterations, and its best counts.
        Job job = Job.Default.WithToolchain(InProcessEmitToolchain.Instance).WithWarmupCount(1).WithIterationCount(10).WithUnrollFactor(1)
            .WithMinInvokeCount(1).WithIterationTime(TimeInterval.FromMilliseconds(2)).WithEvaluateOverhead(false).WithGcForce(false);
        IConfig config = ManualConfig.CreateEmpty().AddJob(job).AddLogger(NullLogger.Instance).WithOptions(ConfigOptions.DisableLogFile)
            .WithArtifactsPath(Path.Combine(Repository.Root, "artifacts", "benchmarks"));
        ILookup<object, double> nanoseconds = Enumerable.Range(0, Turns)
            .SelectMany(_ => BenchmarkRunner.Run<EntrantBenchmark>(config).Reports)
            .ToLookup(report => report.BenchmarkCase.Parameters[nameof(EntrantBenchmark.Name)], report => report.ResultStatistics.Min);
        double Seconds(Contest contest, string peer) => 1e-9 * nanoseconds[contest.Work + peer].Min() / contest.Samples;
        return contests.SelectMany(contest => contest.Peers.Select(peer => new Comparison(
            contest.Work, peer.Name, Seconds(contest, ""), Seconds(contest, peer.Name), $", {Allocated(contest.Ours)} B")));
    }

    /// <summary>The runtime compiles a method again after 30 calls and a pause, and does so twice where it takes a profile.</summary>
    private static void WarmUp()
    {
        for (int tier = 0; tier < 4; tier++)
        {
            foreach (Action run in Contest.Entrants.Values.SelectMany(run => Enumerable.Repeat(run, 35)))
            {
                run();
            }

            Thread.Sleep(300);
        }
    }

    private static long Allocated(Action work)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        work();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
