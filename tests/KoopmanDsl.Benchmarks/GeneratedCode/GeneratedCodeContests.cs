using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Perfolizer.Horology;

namespace KoopmanDsl.Benchmarks;

internal static class GeneratedCodeContests
{
    public static IEnumerable<Comparison> Run()
    {
        Contest[] contests =
        [
            LiftContests.Lift<Size5>(),
            LiftContests.Lift<Size14>(),
            LiftContests.Lift<Size34>(againstTable: 0.4),
            LiftContests.Lift<Size83>(),
            LiftContests.Lift<Size200>(),
            LiftContests.Lift<Size230>(),
            LiftContests.Lift<Size454>(),
            LawContests.StructuredStep(),
            LawContests.RationalStep(),
            LawContests.Predict(),
            LiftContests.Batch<Size34>(1_000),
            LiftContests.Batch<Size34>(100_000),
            LiftContests.Batch<Size454>(10_000),
        ];
        foreach (Contest contest in contests)
        {
            Contest.Entrants[contest.Work] = contest.Ours;
            Array.ForEach(contest.Peers, peer => Contest.Entrants[contest.Work + peer.Name] = peer.Run);
        }

        // In this process, since the C peers are loaded here.
        Job job = Job.Default.WithToolchain(InProcessEmitToolchain.Instance).WithWarmupCount(8).WithIterationCount(11)
            .WithIterationTime(TimeInterval.FromMilliseconds(80));
        IConfig config = ManualConfig.CreateEmpty().AddJob(job).WithOptions(ConfigOptions.DisableLogFile).WithArtifactsPath(Path.Combine(Repository.Root, "artifacts", "benchmarks"));
        Dictionary<string, double> seconds = BenchmarkRunner.Run<EntrantBenchmark>(config).Reports
            .ToDictionary(report => (string)report.BenchmarkCase.Parameters[nameof(EntrantBenchmark.Name)], report => report.ResultStatistics.Median * 1e-9);
        return contests.SelectMany(contest => contest.Peers.Select(peer => new Comparison(
            contest.Work, peer.Name, seconds[contest.Work] / contest.Samples, seconds[contest.Work + peer.Name] / contest.Samples, peer.Target, $", {Allocated(contest.Ours)} B")));
    }

    private static long Allocated(Action work)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        work();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
