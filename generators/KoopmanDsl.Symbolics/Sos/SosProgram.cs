using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Symbolics.Sos;

/// <summary>Scale × argument × unknown. Either index may be <see cref="None"/>, which stands for 1.</summary>
internal readonly record struct Product(double Scale, int Argument, int Unknown)
{
    public const int None = -1;
}

/// <summary>One coefficient of a polynomial matrix.</summary>
internal readonly record struct Slot(int Row, int Column, Monomial Monomial);

/// <summary>A named polynomial matrix of arguments or unknowns. Those of a program are numbered through, slot by slot.</summary>
internal sealed record NamedMatrix(string Name, IReadOnlyList<Slot> Slots);

/// <summary>A monomial that one row of an SOS matrix may use.</summary>
internal readonly record struct BasisElement(int Row, Monomial Monomial);

/// <summary>Asks that one coefficient of ZᵀQZ, on or above the diagonal, equal a sum of products.</summary>
internal sealed record MatchingRow(Slot Slot, IReadOnlyList<Product> Sum);

/// <summary>Asks that a symmetric polynomial matrix be ZᵀQZ with Q ⪰ 0. A coefficient that has no row is zero.</summary>
/// <param name="Name">What the constraint stands for.</param>
/// <param name="IsStrict">Whether a proof rests on it, so that Q must keep a margin from singularity.</param>
/// <param name="Basis">Z, ordered by row.</param>
/// <param name="Rows">The coefficients that are not zero.</param>
internal sealed record SosConstraint(string Name, bool IsStrict, IReadOnlyList<BasisElement> Basis, IReadOnlyList<MatchingRow> Rows);

/// <summary>A sum-of-squares program whose structure is fixed and whose numbers are arguments. It maximises its objective.</summary>
internal sealed record SosProgram(
    string Name,
    IReadOnlyList<NamedMatrix> Arguments,
    IReadOnlyList<NamedMatrix> Unknowns,
    IReadOnlyList<SosConstraint> Constraints,
    IReadOnlyList<Product> Objective);
