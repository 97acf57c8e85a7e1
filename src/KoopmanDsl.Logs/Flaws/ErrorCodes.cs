using KoopmanDsl.Logs.Episodes;
using KoopmanDsl.Logs.Files;
using static KoopmanDsl.Logs.Flaws.FlawThresholds;

namespace KoopmanDsl.Logs.Flaws;

/// <summary>Tells a probe's error codes from other faults: a signal jumps to exactly the same value again and again.</summary>
internal static class ErrorCodes
{
    private const int MostNamed = 8;

    /// <summary>Those that are codes. Beside any other, a filler is one too, since a declared list ends the search.</summary>
    public static HashSet<Finding> Among(IEnumerable<Finding> findings)
    {
        IGrouping<OddValue, Finding>[] codes =
        [
            .. findings.Where(finding => finding.Odd is not null).GroupBy(finding => finding.Odd!.Value)
                .Where(code => code.Key.IsFiller || code.Count() >= FewestCodes)
                .OrderByDescending(code => (code.Key.IsFiller, code.Count())).Take(MostNamed),
        ];
        bool isOneFiller = codes.All(code => code.Key.IsFiller && code.Key.Value == codes[0].Key.Value);
        return isOneFiller ? [] : [.. codes.SelectMany(code => code)];
    }

    /// <param name="codes">The findings that are codes.</param>
    /// <param name="missing">The list that is declared already.</param>
    public static Finding Describe(Finding[] codes, string? missing)
    {
        OddValue[] values = [.. codes.Select(code => code.Odd!.Value)];
        IEnumerable<string> signals =
            from signal in values.GroupBy(odd => odd.Signal)
            let counts = signal.CountBy(odd => odd.Value).OrderByDescending(code => code.Value)
            select $"{LogFile.Quote(signal.Key)} jumps to exactly "
                + string.Join(" and ", counts.Select(code => Invariant($"{code.Key} ({Times(code.Value)})")));
        IEnumerable<string> declared = missing?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) ?? [];
        string list = string.Join(",", declared.Union(values.Select(odd => odd.Value).OrderDescending().Select(v => Invariant($"{v}"))));
        string[] kept = [.. values.Where(odd => !odd.IsFiller).Select(odd => Invariant($"{odd.Value}")).Distinct()];
        Finding first = codes.MinBy(code => (code.First?.File != codes[0].First?.File, code.First?.Line))!;
        string message = $"{first.First}: {string.Join(", and ", signals)}, as a probe does that gives a code for an error. "
            + (kept.Length > 0 ? $"The model takes {string.Join(" and ", kept)} for real readings. " : "The episode is split at each. ")
            + $"Set Missing = \"{list}\" (--missing={(list.Contains(' ', StringComparison.Ordinal) ? $"\"{list}\"" : list)}).";
        Warning warning = new(kept.Length > 0 ? WarningKind.ErrorCodes : WarningKind.Gap, message);
        return new(warning, first.First, first.LastLine) { SpoilsModel = kept.Length > 0 };
    }

    private static string Times(int count) => count == 1 ? "once" : Invariant($"{count} times");
}
