namespace KoopmanDsl.Logs.Episodes;

/// <summary>A warning about a log, and the lines that it is about, if it is about any.</summary>
internal sealed record Finding(Warning Warning, Place? First = null, long LastLine = 0);

/// <summary>Collects the warnings of one pass: the first few of each kind, and a count of the rest.</summary>
internal sealed class LogFindings
{
    private const int MostOfAKind = 5;

    private readonly List<Finding> _findings = [];
    private readonly long[] _counts = new long[Enum.GetValues<WarningKind>().Length];

    /// <summary>Adds a warning, if there is a message.</summary>
    public void Add(WarningKind kind, string? message, Place? first = null, long lastLine = 0)
    {
        if (message is not null && ++_counts[(int)kind] <= MostOfAKind)
        {
            _findings.Add(new(new(kind, message), first, lastLine > 0 ? lastLine : first?.Line ?? 0));
        }
    }

    /// <summary>Adds a warning that begins with its place.</summary>
    public void Add(WarningKind kind, Place place, string? words, long lastLine = 0) =>
        Add(kind, words is null ? null : $"{place}: {words}", place, lastLine);

    public IReadOnlyList<Finding> ToList() =>
    [
        .. _findings.GroupBy(finding => finding.Warning.Kind).SelectMany(kind => _counts[(int)kind.Key] - MostOfAKind is > 0 and var more
            ? kind.Append(new(new(kind.Key, Invariant($"The logs have {more} more {Plural(kind.Key)}."))))
            : kind),
    ];

    private static string Plural(WarningKind kind) =>
        kind switch { WarningKind.Gap => "gaps", WarningKind.Resampled => "runs that were resampled", _ => "such findings" };
}
