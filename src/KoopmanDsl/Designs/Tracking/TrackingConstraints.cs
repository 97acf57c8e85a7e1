using System.ComponentModel;

namespace KoopmanDsl;

/// <summary>What a tracking design must meet, as generated code.</summary>
/// <remarks>
/// <c>ControllerDesign.Redesign</c> in KoopmanDsl.Design meets it again for a new log. It holds no SOS program, because the sizes of a
/// tracking proof follow from the data.
/// </remarks>
public sealed class TrackingConstraints
{
    /// <summary>For generated code.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public TrackingConstraints(TrackingSpec spec) => Spec = spec;

    /// <summary>The declaration.</summary>
    public TrackingSpec Spec { get; }
}
