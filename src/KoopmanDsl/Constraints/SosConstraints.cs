using System.ComponentModel;
using KoopmanDsl.CompilerServices;

namespace KoopmanDsl;

/// <summary>A design's SOS programs as generated code, with the model's numbers left as arguments.</summary>
/// <remarks><c>ControllerDesign.Redesign</c> in KoopmanDsl.Design solves them for a new log.</remarks>
public sealed class SosConstraints
{
    private readonly Action<ISosWriter> _write;

    /// <summary>For generated code.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public SosConstraints(DesignSpec spec, Action<ISosWriter> write) => (Spec, _write) = (spec, write);

    /// <summary>The declaration that the programs are specialised to.</summary>
    public DesignSpec Spec { get; }

    /// <summary>Replays the programs' tables.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public void WriteTo(ISosWriter writer) => _write(writer);
}
