namespace KoopmanDsl;

/// <summary>Declares a plant: its signals and, where they are known, its equations.</summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Struct, Inherited = false)]
public sealed class KoopmanSystemAttribute : Attribute
{
    /// <summary>The time between two samples, in seconds. A <c>[Derivative]</c> needs it.</summary>
    public double SampleTime { get; set; } = 1;
}
