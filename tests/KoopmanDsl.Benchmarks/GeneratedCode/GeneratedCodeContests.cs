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

        // In this process, since the C peers are loaded here. A shared machine has slow spells, so each entrant has several turns
        // and its best counts.
        Job job = Job.Default.WithToolchain(InProcessEmitToolchain.Instance).WithWarmupCount(3).WithIterationCount(5)
            .WithIterationTime(TimeInterval.FromMilliseconds(25)).WithEvaluateOverhead(false);
        IConfig config = ManualConfig.CreateEmpty().AddJob(job).AddLogger(NullLogger.Instance).WithOptions(ConfigOptions.DisableLogFile)
            .WithArtifactsPath(Path.Combine(Repository.Root, "artifacts", "benchmarks"));
        ILookup<object, double> nanoseconds = Enumerable.Range(0, Turns)
            .SelectMany(_ => BenchmarkRunner.Run<EntrantBenchmark>(config).Reports)
            .ToLookup(report => report.BenchmarkCase.Parameters[nameof(EntrantBenchmark.Name)], report => report.ResultStatistics.Min);
        double Seconds(Contest contest, string peer) => 1e-9 * nanoseconds[contest.Work + peer].Min() / contest.Samples;
        return contests.SelectMany(contest => contest.Peers.Select(peer => new Comparison(
            contest.Work, peer.Name, Seconds(contest, ""), Seconds(contest, peer.Name), peer.Target, $", {Allocated(contest.Ours)} B")));
    }

    private static long Allocated(Action work)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        work();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
