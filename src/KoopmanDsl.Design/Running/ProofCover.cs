namespace KoopmanDsl.Design.Running;

/// <summary>Whether a proof covers the plant that a log shows.</summary>
internal enum ProofCover
{
    /// <summary>The design has no proof, or the log cannot be held against its assumption.</summary>
    Unchecked,

    /// <summary>The stored one does.</summary>
    Stored,

    /// <summary>A new one of the same law does, for a wider set of plants. It has passed the exact check.</summary>
    Widened,

    /// <summary>The same, but only while the scheduling variables move more slowly than the stored one allows.</summary>
    WidenedSlowly,

    /// <summary>None was found that does, or the loop may not be stable on that plant.</summary>
    Outside,
}
