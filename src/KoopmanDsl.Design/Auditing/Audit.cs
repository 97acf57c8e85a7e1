using KoopmanDsl.Design.Running;
using KoopmanDsl.Identification.Processes;
using static KoopmanDsl.Design.Auditing.AuditThresholds;

namespace KoopmanDsl.Design.Auditing;

/// <summary>A stored design, held against a later log.</summary>
/// <param name="Log">The log.</param>
/// <param name="Plant">What it shows of the plant. Null if it is too short to show anything.</param>
/// <param name="Behaviour">The same for the loop.</param>
internal sealed record Audit(RoutineLog Log, PlantAudit? Plant, LoopAudit? Behaviour)
{
    private const string Widened = "Fits: the plant is near the model, but outside the stored proof's set. So the same law was proven "
        + "again, exactly, for a set that holds the plant as this log shows it";

    public AuditFinding[] Findings => field ??= [.. Plant?.Changes ?? [], .. Behaviour?.Findings ?? [], .. Plant?.Unknowns ?? []];

    public AuditVerdict Verdict => Plant is { Changes.Count: > 0 } ? AuditVerdict.Changed
        : Plant is { Unknowns.Count: 0 } ? AuditVerdict.Fits
        : AuditVerdict.Uninformative;

    public string Summary => Verdict switch
    {
        AuditVerdict.Changed => "Changed: the plant is no longer the one that this design was made for, so do not rely on its certificate.",
        AuditVerdict.Fits => Plant!.Cover switch
        {
            ProofCover.Stored => "Fits: as far as this log shows the plant, it is in the set that the proof covers.",
            ProofCover.Widened => $"{Widened}.",
            ProofCover.WidenedSlowly => $"{Widened}, though only for slower moves across the range.",
            _ => "Fits: the log shows no change from the model that matters. No proof was held against it.",
        },
        _ when Plant?.Cover == ProofCover.Outside =>
            "Uninformative: the plant seems to be outside what the law can be proven for, but this log leaves too much doubt.",
        _ when Plant is null =>
            Invariant($"Uninformative: the log is too short. It needs {LeastRows} rows, in runs of {LeastEpisode} or more."),
        _ => "Uninformative: too little happens in this log to tell whether the plant has changed.",
    };

    public AuditResult Result => new(Verdict, Summary, Findings);

    /// <exception cref="KoopmanException">The data do not have the design's signals.</exception>
    public static Audit Of(StoredLoop loop, DataSet data, CancellationToken cancellation)
    {
        var log = RoutineLog.Read(loop, data, cancellation);
        ProcessLog rows = log.Signals;
        if (rows.Rows < LeastRows || (rows.TypicalEpisode < LeastEpisode && loop.Settling is not null))
        {
            return new(log, null, null);
        }

        var plant = new PlantAudit(log, cancellation);
        return new(log, plant, new(log, plant, cancellation));
    }
}
