namespace KoopmanDsl.Design.Designs;

/// <summary>A claim about a <see cref="ControlLaw"/>, with all that the exact check needs to confirm it.</summary>
/// <param name="DecayRate">λ.</param>
internal abstract record Proof(double DecayRate);
