using System.ComponentModel;

namespace KoopmanDsl;

/// <summary>What a PID design must meet, as generated code.</summary>
/// <remarks><c>ControllerDesign.Redesign</c> in KoopmanDsl.Design meets it again for a new log.</remarks>
public sealed class PidConstraints
{
    /// <summary>For generated code.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public PidConstraints(PidSpec spec) => Spec = spec;

    /// <summary>The declaration.</summary>
    public PidSpec Spec { get; }
}
