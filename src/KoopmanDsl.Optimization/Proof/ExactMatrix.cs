using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Optimization.Proof;

/// <summary>
/// A polynomial matrix whose arithmetic never rounds. Shapes that do not fit are a failed proof, since they come from a file.
/// </summary>
internal sealed class ExactMatrix
{
    private const string Misshapen = "a matrix has the wrong shape";

    private readonly ExactPolynomial[,] _entries;

    public ExactMatrix(int rows, int columns, Func<int, int, ExactPolynomial> entry)
    {
        _entries = new ExactPolynomial[rows, columns];
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < columns; column++)
            {
                _entries[row, column] = entry(row, column);
            }
        }
    }

    public int Rows => _entries.GetLength(0);

    public int Columns => _entries.GetLength(1);

    public ExactMatrix Transposed => new(Columns, Rows, (row, column) => this[column, row]);

    public ExactPolynomial this[int row, int column] => _entries[row, column];

    public static ExactMatrix From(double[][] values, int rows, int columns) => From(values, rows, columns, value => value);

    public static ExactMatrix From(Polynomial[][] values, int rows, int columns) => From(values, rows, columns, value => value);

    public static ExactMatrix Scalar(ExactPolynomial value) => new(1, 1, (_, _) => value);

    public static ExactMatrix Identity(int size) => new(size, size, (row, column) => row == column ? 1 : 0);

    /// <summary>The column of the variables z₀, z₁, …</summary>
    public static ExactMatrix Variables(int count) => new(count, 1, (row, _) => Polynomial.Variable(row));

    /// <summary>The blocks, one above the other.</summary>
    public static ExactMatrix Stack(params IReadOnlyList<ExactMatrix> blocks)
    {
        ProofException.Require(blocks.All(block => block.Columns == blocks[0].Columns), Misshapen);
        (ExactMatrix Block, int Row)[] rows = RowsOf(blocks);
        return new(rows.Length, blocks[0].Columns, (row, column) => rows[row].Block[rows[row].Row, column]);
    }

    /// <summary>The matrix [diag(corner), border; borderᵀ, last], from square blocks.</summary>
    public static ExactMatrix Bordered(IReadOnlyList<ExactMatrix> corner, ExactMatrix border, ExactMatrix last)
    {
        (ExactMatrix Block, int Row)[] rows = RowsOf([.. corner, last]);
        int split = rows.Length - last.Rows;
        ProofException.Require(border.Rows == split && border.Columns == last.Rows, Misshapen);
        return new(rows.Length, rows.Length, (i, j) =>
            i - rows[i].Row == j - rows[j].Row ? rows[i].Block[rows[i].Row, rows[j].Row]
            : Math.Max(i, j) >= split ? border[Math.Min(i, j), Math.Max(i, j) - split]
            : ExactPolynomial.Zero);
    }

    public static ExactMatrix operator +(ExactMatrix a, ExactMatrix b) => a.Zip(b, (x, y) => x + y);

    public static ExactMatrix operator -(ExactMatrix a, ExactMatrix b) => a.Zip(b, (x, y) => x - y);

    public static ExactMatrix operator *(ExactPolynomial scale, ExactMatrix a) => a.Map(entry => scale * entry);

    public static ExactMatrix operator *(ExactMatrix a, ExactMatrix b)
    {
        ProofException.Require(a.Columns == b.Rows, Misshapen);
        return new(a.Rows, b.Columns, (row, column) =>
            ExactPolynomial.Sum(Enumerable.Range(0, a.Columns).Select(k => a[row, k] * b[k, column])));
    }

    /// <summary>MᵀM.</summary>
    public ExactMatrix Gramian() => Transposed * this;

    public ExactMatrix RowRange(int first, int count) => new(count, Columns, (row, column) => this[first + row, column]);

    public ExactMatrix Map(Func<ExactPolynomial, ExactPolynomial> map) => new(Rows, Columns, (row, column) => map(this[row, column]));

    /// <summary>The matrix K(z) next to <paramref name="hint"/> for which K(z)·z is exactly this column.</summary>
    /// <remarks>A product of variables can be split over its factors in many ways. The hint says which way a solver took.</remarks>
    public ExactMatrix FactorOutVariables(ExactMatrix hint)
    {
        ExactMatrix rest = this - (hint * Variables(hint.Columns));
        ProofException.Require(
            rest._entries.Cast<ExactPolynomial>().SelectMany(entry => entry.Terms)
                .All(term => term.Monomial.Degree > 0 && term.Monomial.Factors[0] >= 0 && term.Monomial.Factors[^1] < hint.Columns),
            "a polynomial does not vanish at the operating point, or uses a variable that does not exist");
        return hint + new ExactMatrix(Rows, hint.Columns, (row, column) => new(
            rest[row, 0].Terms
                .Where(term => term.Monomial.Factors[0] == column)
                .Select(term => (term.Monomial.WithoutFactorAt(0), term.Coefficient))));
    }

    private static ExactMatrix From<T>(T[][] values, int rows, int columns, Func<T, ExactPolynomial> convert)
    {
        ProofException.Require(values.Length == rows && values.All(row => row.Length == columns), Misshapen);
        return new(rows, columns, (row, column) => convert(values[row][column]));
    }

    private static (ExactMatrix Block, int Row)[] RowsOf(IReadOnlyList<ExactMatrix> blocks) =>
        [.. blocks.SelectMany(block => Enumerable.Range(0, block.Rows).Select(row => (block, row)))];

    private ExactMatrix Zip(ExactMatrix other, Func<ExactPolynomial, ExactPolynomial, ExactPolynomial> combine)
    {
        ProofException.Require(Rows == other.Rows && Columns == other.Columns, Misshapen);
        return new(Rows, Columns, (row, column) => combine(this[row, column], other[row, column]));
    }
}
