using KoopmanDsl.Logs.Flaws;

namespace KoopmanDsl.Logs.Episodes;

/// <summary>A reading that is far from its neighbours, and so may be a code for a lost one.</summary>
/// <param name="Signal">Its name.</param>
/// <param name="Value">As it was logged.</param>
/// <param name="IsFiller">Whether it is a well-known code, and has been left out.</param>
internal readonly record struct OddValue(string Signal, double Value, bool IsFiller);

/// <summary>A warning about a log, and the lines that it is about, if it is about any.</summary>
internal sealed record Finding(Warning Warning, Place? First = null, long LastLine = 0)
{
    public OddValue? Odd { get; init; }

    /// <summary>Whether many wrong readings stay in the data, so that any model of them is in doubt.</summary>
    public bool SpoilsModel { get; init; }
}

/// <summary>Collects the warnings of one pass: the first few of each kind, and a count of the rest.</summary>
/// <param name="missing">What the user has declared to stand for a lost reading.</param>
internal sealed class LogFindings(string? missing)
{
    private const int MostOfAKind = 5, MostOddValues = 10_000;

    // Every odd value is kept, since those that come again and again are told as one.
    private readonly List<Finding> _findings = [];
    private readonly long[] _counts = new long[Enum.GetValues<WarningKind>().Length];

    public void Add(Finding finding)
    {
        if (++_counts[(int)finding.Warning.Kind] <= MostOfAKind || (finding.Odd is not null && _findings.Count < MostOddValues))
        {
            _findings.Add(finding);
        }
    }

    /// <summary>Adds a warning, if there is a message.</summary>
    public void Add(WarningKind kind, string? message, Place? place = null)
    {
        if (message is not null)
        {
            Add(new(new(kind, message), place, place?.Line ?? 0));
        }
    }

    /// <summary>Adds a warning that begins with its place.</summary>
    public void Add(WarningKind kind, Place place, string? words) => Add(kind, words is null ? null : $"{place}: {words}", place);

    public IReadOnlyList<Finding> ToList()
    {
        HashSet<Finding> codes = ErrorCodes.Among(_findings);
        List<Finding> told = codes.Count == 0 ? [] : [ErrorCodes.Describe([.. _findings.Where(codes.Contains)], missing)];
        foreach (IGrouping<WarningKind, Finding> kind in _findings.GroupBy(finding => finding.Warning.Kind))
        {
            Finding[] first = [.. kind.Where(finding => !codes.Contains(finding)).Take(MostOfAKind)];
            long more = _counts[(int)kind.Key] - first.Length - kind.Count(codes.Contains);
            told.AddRange(more > 0 ? [.. first, new(new(kind.Key, Invariant($"The logs have {more} more {Plural(kind.Key)}.")))] : first);
        }

        return told;
    }

    private static string Plural(WarningKind kind) =>
        kind switch { WarningKind.Gap => "gaps", WarningKind.Resampled => "runs that were resampled", _ => "such findings" };
}
