using KoopmanDsl.Design;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Benchmarks;

/// <summary>What an audit says of the first 100 field plants that get a design, each under its own controller.</summary>
/// <remarks>They are drawn as those of <c>field.csv</c> are, on which its thresholds were set, but from other seeds.</remarks>
internal static class AuditCensus
{
    private const int Plants = 100;

    /// <summary>So many of the cases are also tried with the set point in the log, which is easier.</summary>
    private const int BothWays = 4;

    private static readonly (string Name, FieldRoutine Routine)[] Cases =
    [
        ("Unchanged", new()),
        ("Gain × 1.5", new() { Gain = 1.5 }),
        ("Gain × 0.5", new() { Gain = 0.5 }),
        ("Dead time longer by a fifth of the time constant", new() { Delay = 0.2 }),
        ("Noise × 4", new() { Noise = 4 }),
        ("A valve that sticks by 3 %", new() { Sticking = 3 }),
        ("A valve that sticks by 5 %", new() { Sticking = 5 }),
        ("Unchanged, with steps of the load too", new() { Load = 0.2 }),
        ("Unchanged, at one set point", new() { Step = 0 }),
        ("Unchanged, at one set point, with steps of the load", new() { Step = 0, Load = 0.3 }),
    ];

    /// <param name="kept">A folder in which the designs are kept for the next run, or null.</param>
    public static int Run(string kept)
    {
        using var scratch = new ScratchFolder();
        string folder = Directory.CreateDirectory(kept ?? scratch.Path).FullName;
        (FieldCase Plant, string Path)[] designs =
        [
            .. FieldCase.In("field-audit.csv")
                .Select((plant, row) => (Plant: plant, Path: Path.Combine(folder, row + StoredFileName.Suffix)))
                .Where(design => File.Exists(design.Path) || Store(design.Plant, design.Path)).Take(Plants),
        ];
        Console.WriteLine("| Plant | Set point logged | Fits | Changed | Uninformative | Sticking named | Proven again |");
        Console.WriteLine("|---|---|---|---|---|---|---|");
        foreach ((int row, (string name, FieldRoutine routine)) in Cases.Index())
        {
            foreach (bool isLogged in row < BothWays ? (bool[])[true, false] : [false])
            {
                AuditResult[] results =
                    [.. designs.Select(design => design.Plant.Audit(design.Path, routine with { LogsSetPoint = isLogged }))];
                int[] counts =
                [
                    .. Enum.GetValues<AuditVerdict>().Select(verdict => results.Count(result => result.Verdict == verdict)),
                    results.Count(result => result.Findings.Any(finding => finding.Kind == AuditFindingKind.Sticking)),
                    results.Count(result => result.ToString().Contains("proven again", StringComparison.Ordinal)),
                ];
                Console.WriteLine($"| {name} | {(isLogged ? "yes" : "no")} | {string.Join(" | ", counts)} |");
            }
        }

        return 0;
    }

    private static bool Store(FieldCase plant, string path)
    {
        try
        {
            File.WriteAllText(path, plant.Store());
            return true;
        }
        catch (KoopmanException refusal)
        {
            Console.Error.WriteLine($"{plant}: {refusal.Message}");
            return false;
        }
    }
}
