namespace KoopmanDsl;

/// <summary>What the window ξ holds.</summary>
public enum Coordinates
{
    /// <summary>The last inputs, then the last outputs, oldest first.</summary>
    InputOutput,

    /// <summary>The present state, which must be measured.</summary>
    State,
}
