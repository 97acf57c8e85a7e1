using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Symbolics.Sos;

/// <summary>A polynomial matrix whose coefficients are affine in a program's unknowns, and affine in its arguments.</summary>
internal sealed class AffineMatrix(int rows, int columns, IEnumerable<(Slot Slot, Product Product)> terms)
{
    public int Rows => rows;

    public int Columns => columns;

    /// <summary>The matrix is the sum of these. Several may share a slot.</summary>
    public IReadOnlyList<(Slot Slot, Product Product)> Terms { get; } = [.. terms];

    public AffineMatrix Transposed =>
        new(columns, rows, Terms.Select(t => (new Slot(t.Slot.Column, t.Slot.Row, t.Slot.Monomial), t.Product)));

    public AffineMatrix this[int row, int column] => Slice(row, 1, column, 1);

    public static AffineMatrix Identity(int size) => Diagonal([.. Enumerable.Repeat(Scalar(1), size)]);

    public static AffineMatrix Scalar(double value) => Scalar(Polynomial.Constant(value));

    public static AffineMatrix Scalar(Polynomial value) =>
        new(1, 1, value.Terms.Select(t => (new Slot(0, 0, t.Monomial), new Product(t.Coefficient, Product.None, Product.None))));

    public static AffineMatrix Diagonal(IReadOnlyList<AffineMatrix> blocks)
    {
        List<(Slot, Product)> all = [];
        int offset = 0;
        foreach (AffineMatrix block in blocks)
        {
            all.AddRange(block.Moved(offset, offset));
            offset += block.Rows;
        }

        return new(offset, offset, all);
    }

    /// <summary>The blocks, one above the other.</summary>
    public static AffineMatrix Stack(params IReadOnlyList<AffineMatrix> blocks) => new(
        blocks.Sum(block => block.Rows),
        blocks[0].Columns,
        blocks.SelectMany((block, index) => block.Moved(blocks.Take(index).Sum(above => above.Rows), 0)));

    /// <summary>The symmetric matrix [corner, border; borderᵀ, last].</summary>
    public static AffineMatrix Bordered(AffineMatrix corner, AffineMatrix border, AffineMatrix last) => new(
        corner.Rows + last.Rows,
        corner.Rows + last.Rows,
        [.. Diagonal([corner, last]).Terms, .. border.Moved(0, corner.Rows), .. border.Transposed.Moved(corner.Rows, 0)]);

    public static AffineMatrix operator +(AffineMatrix left, AffineMatrix right) => (left.Rows, left.Columns) == (right.Rows, right.Columns)
        ? new(left.Rows, left.Columns, left.Terms.Concat(right.Terms))
        : throw new ArgumentException("The matrices differ in shape.");

    public static AffineMatrix operator -(AffineMatrix left, AffineMatrix right) => left + (Scalar(-1) * right);

    /// <summary>The matrix product. A 1 × 1 matrix on the left acts as a scalar.</summary>
    public static AffineMatrix operator *(AffineMatrix left, AffineMatrix right)
    {
        if ((left.Rows, left.Columns) == (1, 1))
        {
            return new(right.Rows, right.Columns, from a in left.Terms from b in right.Terms select Multiply(a, b, b.Slot.Row));
        }

        ILookup<int, (Slot Slot, Product Product)> byRow = right.Terms.ToLookup(term => term.Slot.Row);
        return left.Columns == right.Rows
            ? new(left.Rows, right.Columns, from a in left.Terms from b in byRow[a.Slot.Column] select Multiply(a, b, a.Slot.Row))
            : throw new ArgumentException("The matrices do not conform.");
    }

    public AffineMatrix Slice(int row, int rowCount, int column, int columnCount) => new(
        rowCount,
        columnCount,
        Moved(-row, -column).Where(t => t.Slot.Row >= 0 && t.Slot.Row < rowCount && t.Slot.Column >= 0 && t.Slot.Column < columnCount));

    public AffineMatrix Trace() =>
        new(1, 1, Terms.Where(t => t.Slot.Row == t.Slot.Column).Select(t => (new Slot(0, 0, t.Slot.Monomial), t.Product)));

    private static (Slot, Product) Multiply((Slot Slot, Product Product) a, (Slot Slot, Product Product) b, int row) => (
        new(row, b.Slot.Column, a.Slot.Monomial * b.Slot.Monomial),
        new(
            a.Product.Scale * b.Product.Scale,
            Either(a.Product.Argument, b.Product.Argument),
            Either(a.Product.Unknown, b.Product.Unknown)));

    private static int Either(int a, int b) =>
        a == Product.None ? b : b == Product.None ? a : throw new InvalidOperationException("The product is not affine.");

    private IEnumerable<(Slot Slot, Product Product)> Moved(int down, int right) =>
        Terms.Select(t => (new Slot(t.Slot.Row + down, t.Slot.Column + right, t.Slot.Monomial), t.Product));
}
