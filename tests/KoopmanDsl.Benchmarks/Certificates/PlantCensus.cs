using KoopmanDsl.Design.Tests;

namespace KoopmanDsl.Benchmarks;

/// <summary>How often a certificate holds on the true plant, and how often a good experiment gets one.</summary>
internal static class PlantCensus
{
    public const string Usage = "plants [COUNT [FIRST-SEED [SosDesign|UsesPresentReading|TrackingDesign]]]";

    /// <summary>The manual's seeds. None of them was used while the checks were developed.</summary>
    private const int UsualCount = 500, UsualFirstSeed = 100_000;

    private static readonly (string Name, Func<int, Outcome> Judge)[] Kinds =
        [("SosDesign", Census.OfRegulator), ("UsesPresentReading", Census.OfPresentReading), ("TrackingDesign", Census.OfTracking)];

    private static readonly (string Name, Func<RandomCase, bool> Has)[] Groups =
    [
        ("Sufficient", sample => sample.IsSufficient),
        ("Too short", sample => !sample.IsSufficient && sample.Kind is ExperimentKind.Steps or ExperimentKind.ExcitedFeedback),
        ("Two levels", sample => sample.Kind == ExperimentKind.TwoLevels),
        ("Feedback, no excitation", sample => sample.Kind == ExperimentKind.Feedback),
        ("All", _ => true),
    ];

    public static int Run(string[] args)
    {
        (int count, int first) = (UsualCount, UsualFirstSeed);
        var kinds = Kinds.Where(kind => args.Length < 3 || kind.Name == args[2]).ToArray();
        if (args.Length > 3 || kinds.Length == 0
            || (args.Length > 0 && !(int.TryParse(args[0], out count) && count > 0))
            || (args.Length > 1 && !(int.TryParse(args[1], out first) && first <= int.MaxValue - count)))
        {
            Console.Error.WriteLine($"Write: {Usage}");
            return 2;
        }

        Console.WriteLine("| Design | Experiment | Plants | Refused | With a warning | Of those, broken | With none | Of those, broken |");
        Console.WriteLine("|---|---|---|---|---|---|---|---|");
        foreach ((string kind, Func<int, Outcome> judge) in kinds)
        {
            List<Outcome> outcomes = [];
            foreach (Outcome outcome in Enumerable.Range(first, count).Select(judge))
            {
                outcomes.Add(outcome);
                Console.Error.WriteLine($"{kind}: {outcome}");
            }

            foreach ((string name, Func<RandomCase, bool> has) in Groups)
            {
                Outcome[] group = [.. outcomes.Where(outcome => has(outcome.Case))];
                Console.WriteLine(
                    $"| `{kind}` | {name} | {group.Length} | {group.Count(o => o.Refusal is not null)} "
                    + $"| {group.Count(o => o.IsWarned)} | {group.Count(o => o.IsWarned && o.IsBroken)} "
                    + $"| {group.Count(o => o.IsClean)} | {group.Count(o => o.IsClean && o.IsBroken)} |");
            }
        }

        return 0;
    }
}
