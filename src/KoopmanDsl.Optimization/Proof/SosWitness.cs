using KoopmanDsl.Symbolics.Sos;

namespace KoopmanDsl.Optimization.Proof;

/// <summary>Z and Q in the polynomial matrix ZᵀQZ.</summary>
/// <param name="Basis">Z, ordered by row.</param>
/// <param name="Lower">The rows of Q, each up to its diagonal.</param>
internal sealed record GramMatrix(IReadOnlyList<BasisElement> Basis, double[][] Lower);

/// <summary>The evidence that M − g·S and S are sums of squares, so that M is positive wherever g is not negative.</summary>
/// <param name="Gram">The Gram matrix of M − g·S.</param>
/// <param name="Multiplier">That of S, or null where S is zero.</param>
internal sealed record SosWitness(GramMatrix Gram, GramMatrix? Multiplier);
