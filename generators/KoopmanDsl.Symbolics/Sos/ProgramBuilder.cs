using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Symbolics.Sos;

/// <summary>Writes an <see cref="SosProgram"/> from matrix expressions in the variables z.</summary>
internal sealed class ProgramBuilder(string name, int variables)
{
    private readonly List<NamedMatrix> _arguments = [];
    private readonly List<NamedMatrix> _unknowns = [];
    private readonly List<SosConstraint> _constraints = [];

    /// <summary>zᵀz.</summary>
    public AffineMatrix SquaredNorm =>
        AffineMatrix.Scalar(new Polynomial(Enumerable.Range(0, variables).Select(i => (Monomial.Of(i, i), 1.0))));

    /// <summary>The name of the constraint that holds the Gram matrix of another's multiplier.</summary>
    public static string MultiplierOf(string constraint) => $"{constraint} multiplier";

    /// <summary>A matrix whose numbers are given when the program is solved.</summary>
    /// <param name="matrix">Its name.</param>
    /// <param name="rows">Its rows.</param>
    /// <param name="columns">Its columns.</param>
    /// <param name="degree">The degree of each entry, negative where it is zero. Null makes a constant matrix.</param>
    public AffineMatrix Argument(string matrix, int rows = 1, int columns = 1, Func<int, int, int>? degree = null) =>
        Declare(_arguments, matrix, rows, columns, degree, index => new(1, index, Product.None));

    /// <summary>A matrix for the solver to find. The parameters are those of <see cref="Argument"/>.</summary>
    public AffineMatrix Unknown(string matrix, int rows = 1, int columns = 1, Func<int, int, int>? degree = null) =>
        Declare(_unknowns, matrix, rows, columns, degree, index => new(1, Product.None, index));

    /// <summary>A constant symmetric matrix for the solver to find. Its slots are the upper triangle.</summary>
    public AffineMatrix SymmetricUnknown(string matrix, int size)
    {
        AffineMatrix upper = Unknown(matrix, size, size, (row, column) => row <= column ? 0 : -1);
        return new(size, size, upper.Terms.Concat(upper.Transposed.Terms.Where(term => term.Slot.Row != term.Slot.Column)));
    }

    /// <summary>Requires a constant symmetric matrix to be positive semidefinite.</summary>
    public void RequirePsd(string constraint, AffineMatrix matrix, bool strict = true) =>
        RequireSos(constraint, matrix, GramBasis.ByRow(variables, Enumerable.Repeat(0, matrix.Rows)), strict);

    /// <summary>Requires a symmetric matrix to be a sum of squares, and so positive semidefinite for every z.</summary>
    public void RequireSos(string constraint, AffineMatrix matrix, IReadOnlyList<BasisElement> basis, bool strict = true)
    {
        IEnumerable<MatchingRow> rows = matrix.Terms
            .Where(term => term.Slot.Row <= term.Slot.Column)
            .GroupBy(term => term.Slot, term => term.Product)
            .Select(group => new MatchingRow(group.Key, Collect(group)))
            .Where(row => row.Sum.Count > 0)
            .OrderBy(row => row.Slot.Row).ThenBy(row => row.Slot.Column).ThenBy(row => row.Slot.Monomial);
        _constraints.Add(new(constraint, strict, basis, [.. rows]));
    }

    /// <summary>Requires M − g·S and S to be sums of squares, so that M ⪰ 0 wherever the quadratic g is at least 0.</summary>
    /// <param name="constraint">The constraint's name.</param>
    /// <param name="matrix">M.</param>
    /// <param name="degrees">The degree of the Gram basis in each row of M. Those of S are one less.</param>
    /// <param name="region">g, or null for all of space.</param>
    public void RequireSos(string constraint, AffineMatrix matrix, IReadOnlyList<int> degrees, AffineMatrix? region)
    {
        IReadOnlyList<BasisElement> basis = GramBasis.ByRow(variables, degrees.Select(degree => degree - 1));
        if (region is not null && basis.Count > 0)
        {
            AffineMatrix gram = SymmetricUnknown($"S[{constraint}]", basis.Count);
            var monomials = new AffineMatrix(
                basis.Count,
                matrix.Rows,
                basis.Select((element, index) =>
                    (new Slot(index, element.Row, element.Monomial), new Product(1, Product.None, Product.None))));
            RequirePsd(MultiplierOf(constraint), gram);
            matrix -= region * (monomials.Transposed * gram * monomials);
        }

        RequireSos(constraint, matrix, GramBasis.ByRow(variables, degrees));
    }

    public SosProgram Maximize(AffineMatrix objective) =>
        new(name, _arguments, _unknowns, _constraints, Collect(objective.Terms.Select(term => term.Product)));

    private static Product[] Collect(IEnumerable<Product> products) =>
    [
        .. products
            .GroupBy(product => product with { Scale = 0 }, product => product.Scale)
            .Select(group => group.Key with { Scale = group.Sum() })
            .Where(product => product.Scale != 0),
    ];

    private AffineMatrix Declare(
        List<NamedMatrix> declared, string matrix, int rows, int columns, Func<int, int, int>? degree, Func<int, Product> product)
    {
        int first = declared.Sum(earlier => earlier.Slots.Count);
        Slot[] slots =
        [
            .. from row in Enumerable.Range(0, rows)
               from column in Enumerable.Range(0, columns)
               from monomial in Monomial.All(variables, 0, degree?.Invoke(row, column) ?? 0)
               select new Slot(row, column, monomial),
        ];
        declared.Add(new(matrix, slots));
        return new(rows, columns, slots.Select((slot, index) => (slot, product(first + index))));
    }
}
