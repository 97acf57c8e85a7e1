namespace KoopmanDsl.Design;

/// <summary>An unbroken run of samples, in the user's units. No window crosses from one episode into the next.</summary>
/// <param name="Inputs">One sample after another, each with all its inputs.</param>
/// <param name="Outputs">One sample after another, each with all its outputs, or its states.</param>
public sealed record Episode(ReadOnlyMemory<double> Inputs, ReadOnlyMemory<double> Outputs);
