using KoopmanDsl.Design;
using KoopmanDsl.Design.Tests;
using static System.FormattableString;
using static KoopmanDsl.ControllerStatus;

namespace KoopmanDsl.Benchmarks;

/// <summary>How often a tracking controller's status cries wolf, and how often it tells of a real fault in time.</summary>
internal static class WatchCensus
{
    public const string Usage = "watch [processes | COUNT [FIRST-SEED]]";

    public const ControllerStatus Alarms = LostReading | PlantChanged | FrozenReading;

    /// <summary>The manual's plants.</summary>
    private const int UsualCount = 200, UsualFirstSeed = 200_000;

    public static int Run(string[] args)
    {
        (int count, int first) = (UsualCount, UsualFirstSeed);
        if (args is ["processes"])
        {
            Processes();
            return 0;
        }

        if (args.Length > 2 || (args.Length > 0 && !(int.TryParse(args[0], out count) && count > 0))
            || (args.Length > 1 && !(int.TryParse(args[1], out first) && first <= int.MaxValue / 2)))
        {
            Console.Error.WriteLine($"Write: {Usage}");
            return 2;
        }

        RandomPlants(count, first);
        return 0;
    }

    /// <summary>The whole programme of each process, on five seeds.</summary>
    private static void Processes()
    {
        Console.WriteLine("| Process | Samples | With an alarm |\n|---|---|---|");
        foreach (SimulatedProcess process in SimulatedProcess.All)
        {
            List<ControllerStatus> statuses = [];
            foreach (TrackingController servo in Enumerable.Range(1, 5).Select(seed => TuneContests.Tune(process, seed)))
            {
                process.Programme((setPoints, readings) =>
                {
                    double[] u = new double[process.Low.Length];
                    servo.Step(setPoints, readings, u);
                    statuses.Add(servo.Status & Alarms);
                    return u;
                });
            }

            Console.WriteLine($"| {process.Name} | {statuses.Count} | {statuses.Count(status => status != None)} |");
        }
    }

    /// <summary>Plants with a sufficient experiment and a design with no warning.</summary>
    private static void RandomPlants(int count, int first)
    {
        List<(ControllerStatus False, Detection Frozen, Detection Swinging)> outcomes = [];
        foreach (RandomCase sample in Enumerable.Range(first, int.MaxValue / 2).Select(seed => new RandomCase(seed)))
        {
            if (!sample.IsSufficient || Designed(sample) is not { Warnings: [] } servo)
            {
                continue;
            }

            FaultTrial trial = new(sample, servo);
            outcomes.Add((trial.FalseAlarms(), trial.Frozen(), trial.Oscillation()));
            Console.Error.WriteLine($"{outcomes[^1]}, settling {trial.Settling}, {sample}");
            if (outcomes.Count == count)
            {
                break;
            }
        }

        static string Row(string fault, IEnumerable<Detection> all) => Invariant(
            $"| {fault} | {all.Count(found => found.Matters)} | {all.Count(found => found.Settlings <= 3)} | ")
            + Invariant($"{all.Count(found => found.Settlings is not null)} |");
        Console.WriteLine("| Fault | Plants | Flagged within three settling times | Flagged at all |\n|---|---|---|---|");
        Console.WriteLine($"| None | {count} | | {outcomes.Count(outcome => outcome.False != None)} |");
        Console.WriteLine(Row("A frozen sensor", outcomes.Select(outcome => outcome.Frozen)));
        Console.WriteLine(Row("Oscillation", outcomes.Select(outcome => outcome.Swinging)));
    }

    private static TrackingController Designed(RandomCase sample)
    {
        try
        {
            return TrackingJudge.Design(sample);
        }
        catch (KoopmanException)
        {
            return null;
        }
    }
}
