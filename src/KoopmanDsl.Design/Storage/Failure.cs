namespace KoopmanDsl.Design.Storage;

/// <summary>The steps of verifying a stored file, in their order.</summary>
internal enum Step
{
    /// <summary>It can be read, has a known format, and its parts have the sizes that its declaration implies.</summary>
    Format,

    /// <summary>It is as it was written.</summary>
    Checksum,

    /// <summary>It has a proof, which passes the exact check for its law.</summary>
    Proof,

    /// <summary>What it claims is what the proof shows and the declaration asks.</summary>
    Certificate,
}

/// <summary>A step that failed, and why, as a clause.</summary>
internal sealed record Failure(Step Step, string Reason);
