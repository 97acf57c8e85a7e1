namespace KoopmanDsl;

/// <summary>One term of a polynomial: 3·z₀²·z₂ is <c>new(3, [0, 0, 2])</c>.</summary>
/// <param name="Coefficient">The coefficient.</param>
/// <param name="Factors">The index of each variable, once for each power.</param>
public sealed record PolynomialTerm(double Coefficient, IReadOnlyList<int> Factors);
