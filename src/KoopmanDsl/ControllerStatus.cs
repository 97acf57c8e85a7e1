namespace KoopmanDsl;

/// <summary>What a running controller has to report. Exported C has the same bits, and Structured Text a pin for each.</summary>
[Flags]
public enum ControllerStatus
{
    /// <summary>All is well.</summary>
    None = 0,

    /// <summary>A reading is not finite, not valid, or wild.</summary>
    LostReading = 1,

    /// <summary>A limit is shaping the command.</summary>
    AtLimit = 2,

    /// <summary>A reading or a set point is outside what the certificate covers.</summary>
    OutOfRange = 4,

    /// <summary>The readings have stopped agreeing with the model in a way that no load explains, or the loop keeps oscillating.</summary>
    PlantChanged = 8,

    /// <summary>A reading stands still when it should have moved.</summary>
    FrozenReading = 16,

    /// <summary>The inputs are at their safe values.</summary>
    Safe = 32,
}
