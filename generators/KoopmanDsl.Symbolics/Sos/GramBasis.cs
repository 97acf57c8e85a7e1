using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Symbolics.Sos;

/// <summary>Chooses Gram bases, and tells what they cost.</summary>
internal static class GramBasis
{
    /// <summary>For each row, every monomial up to that row's degree. A negative degree leaves the row out.</summary>
    public static IReadOnlyList<BasisElement> ByRow(int variables, IEnumerable<int> degrees) =>
        [.. degrees.SelectMany((degree, row) => Monomial.All(variables, 0, degree).Select(monomial => new BasisElement(row, monomial)))];

    /// <summary>The constant and each monomial whose square is a term of the polynomial.</summary>
    public static IReadOnlyList<BasisElement> OfSquares(Polynomial polynomial) =>
    [
        .. polynomial.Terms
            .Select(term => (Square: term.Monomial, Root: Monomial.Of(term.Monomial.Factors.Where((_, position) => position % 2 == 0))))
            .Where(term => term.Square.Equals(term.Root * term.Root))
            .Select(term => term.Root)
            .Prepend(Monomial.One)
            .Distinct()
            .Select(root => new BasisElement(0, root)),
    ];

    /// <summary>The entries of Q that coefficient matching leaves free, for the basis of <see cref="ByRow"/>.</summary>
    public static double FreeEntries(int variables, IEnumerable<int> degrees)
    {
        (int Degree, double Rows)[] groups = [.. degrees.GroupBy(degree => degree).Select(group => (group.Key, (double)group.Count()))];
        double coefficients = groups.Sum(a => groups.Sum(b =>
            a.Rows * (b.Rows + (a.Degree == b.Degree ? 1 : 0)) / 2 * Monomial.Count(variables, a.Degree + b.Degree)));
        return Triangle(groups.Sum(group => group.Rows * Monomial.Count(variables, group.Degree))) - coefficients;
    }

    /// <summary>The unknowns of a multiplier that lifts each row's degree by one: its whole Gram matrix.</summary>
    public static double MultiplierEntries(int variables, IEnumerable<int> degrees) =>
        Triangle(degrees.Sum(degree => Monomial.Count(variables, degree - 1)));

    /// <summary>The entries of a symmetric matrix.</summary>
    public static double Triangle(double order) => order * (order + 1) / 2;
}
