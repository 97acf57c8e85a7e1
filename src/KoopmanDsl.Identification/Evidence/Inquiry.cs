using KoopmanDsl.Identification.Liftings;

namespace KoopmanDsl.Identification.Evidence;

/// <summary>What the checks need to know of a design, whatever its kind.</summary>
/// <param name="Inputs">All that acts on the plant, in the order of the data: the commanded inputs, then any measured disturbances.</param>
/// <param name="Outputs">The readings.</param>
/// <param name="Delay">How many past samples the design's model sees.</param>
internal sealed record Inquiry(IReadOnlyList<Signal> Inputs, IReadOnlyList<Signal> Outputs, int Delay)
{
    /// <summary>How many of the inputs a controller commands.</summary>
    public int Commanded { get; init; } = Inputs.Count;

    /// <summary>For each input, the whole samples before it acts.</summary>
    public IReadOnlyList<int> DeadTimes { get; init; } = new int[Inputs.Count];

    /// <summary>Whether the model lets a reading depend on the input of its own row.</summary>
    public bool HasDirectTerm { get; init; }

    /// <summary>Whether the model has so few parameters that steps, ramps and the start of an episode are enough to fit it.</summary>
    public bool IsCompact { get; init; }

    /// <summary>The inputs, then the outputs.</summary>
    public IReadOnlyList<Signal> Signals => [.. Inputs, .. Outputs];

    /// <summary>The inquiry into a regulator, whose model is that of its lifting.</summary>
    public static Inquiry Of(LiftingSpec lifting) =>
        new(lifting.Inputs, lifting.Outputs, lifting.Layout().OutputDelay) { HasDirectTerm = !lifting.Layout().EndsAtPresent };
}
