using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Cli.Reports;

/// <summary>The sections that each kind of design shows of its loop. A kind that is not listed is a regulator.</summary>
internal static class KindSections
{
    private static readonly Dictionary<DesignKind, Func<Subject, StoredFile, Html>> Own = new()
    {
        [TrackingKind.Instance] = TrackingSections.Of,
        [PidKind.Instance] = TrackingSections.Of,
    };

    /// <exception cref="FormatException">The file is misshapen.</exception>
    public static Html Of(DesignKind kind, Subject subject, StoredFile file) =>
        Own.GetValueOrDefault(kind, ClosedLoopSection.WithRegion)(subject, file);
}
