using static System.FormattableString;

namespace KoopmanDsl.Design;

/// <summary>Collects the warnings of one pass: the first few of each kind, and a count of the rest.</summary>
internal sealed class LogFindings
{
    private const int MostOfAKind = 5;

    private readonly List<Warning> _warnings = [];
    private readonly long[] _counts = new long[Enum.GetValues<WarningKind>().Length];

    public void Add(WarningKind kind, string message)
    {
        if (++_counts[(int)kind] <= MostOfAKind)
        {
            _warnings.Add(new(kind, message));
        }
    }

    public IReadOnlyList<Warning> ToWarnings() =>
    [
        .. _warnings.GroupBy(warning => warning.Kind).SelectMany(kind => _counts[(int)kind.Key] - MostOfAKind is > 0 and var more
            ? kind.Append(new(kind.Key, Invariant($"The logs have {more} more {Plural(kind.Key)}.")))
            : kind),
    ];

    private static string Plural(WarningKind kind) => kind == WarningKind.Gap ? "gaps" : "such findings";
}
