namespace KoopmanDsl.Design;

/// <summary>What a log says of the plant that a design was made for.</summary>
public enum AuditVerdict
{
    /// <summary>The log would have shown a change, and shows none. A proven law is also proven for the plant that it shows.</summary>
    Fits,

    /// <summary>The plant is no longer one that the design allowed for.</summary>
    Changed,

    /// <summary>Too little happens in the log to tell.</summary>
    Uninformative,
}

/// <summary>What a finding is about, and so what its size is.</summary>
public enum AuditFindingKind
{
    /// <summary>A gain has changed. The size is the plant's over the model's.</summary>
    Gain,

    /// <summary>A dead time has changed. The size is its growth, in seconds, or in samples if the design has no sample time.</summary>
    DeadTime,

    /// <summary>A reading is noisier. The size is its noise over that in the design's log.</summary>
    Noise,

    /// <summary>An actuator sticks. The size is how far its command moves before it follows.</summary>
    Sticking,

    /// <summary>A regulator's model errs by more than its proof assumes. The size is the share of the samples at which it does.</summary>
    Bound,

    /// <summary>The loop oscillates. The size is the period.</summary>
    Oscillation,

    /// <summary>An input stays at a limit. The size is the share of the time.</summary>
    AtLimit,

    /// <summary>The loop's RMS error. The size is that over the one expected.</summary>
    Error,

    /// <summary>The log shows too little of an output. The size is 0.</summary>
    Quiet,
}

/// <summary>One thing that an audit found.</summary>
public sealed class AuditFinding
{
    internal AuditFinding(AuditFindingKind kind, string signal, double size, string message) =>
        (Kind, Signal, Size, Message) = (kind, signal, size, message);

    /// <summary>What it is about.</summary>
    public AuditFindingKind Kind { get; }

    /// <summary>The name of the output, or for an actuator that of the input.</summary>
    public string Signal { get; }

    /// <summary>A number, as the kind says.</summary>
    public double Size { get; }

    /// <summary>The finding in words.</summary>
    public string Message { get; }

    /// <summary>The message.</summary>
    public override string ToString() => Message;
}

/// <summary>What holding a stored design against a new log gave.</summary>
public sealed class AuditResult
{
    private readonly string _summary;

    internal AuditResult(AuditVerdict verdict, string summary, IReadOnlyList<AuditFinding> findings) =>
        (Verdict, _summary, Findings) = (verdict, summary, findings);

    /// <summary>Whether the plant still fits.</summary>
    public AuditVerdict Verdict { get; }

    /// <summary>What has changed, and then how the loop behaves.</summary>
    public IReadOnlyList<AuditFinding> Findings { get; }

    /// <summary>The verdict in a sentence, and each finding on a line of its own.</summary>
    public override string ToString() => string.Join(Environment.NewLine, Findings.Select(finding => finding.Message).Prepend(_summary));
}
