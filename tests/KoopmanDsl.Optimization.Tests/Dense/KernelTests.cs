using KoopmanDsl.Optimization.Dense;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Optimization.Tests.Dense.Matrices;

namespace KoopmanDsl.Optimization.Tests.Dense;

public sealed class KernelTests : IDisposable
{
    /// <summary>Around the edges of tiles, of blocks and of panels.</summary>
    private static readonly int[] Orders = [1, 2, 3, 4, 5, 7, 8, 9, 13, 25, 49, 100, 168, 169, 367];

    private readonly Arena _arena = new();

    public static TheoryData<int> Widths => [64, 128, 256, 512];

    public void Dispose() => _arena.Dispose();

    [Theory, MemberData(nameof(Widths))]
    public void Products_match_the_reference_in_every_variant(int bits)
    {
        var random = new Random(1);
        (int, int, int)[] shapes =
        [
            .. Enumerable.Range(1, 50).Select(columns => (random.Next(1, 20), columns, random.Next(1, 20))), (67, 131, 251), (9, 700, 70),
        ];
        foreach ((int rows, int columns, int depth) in shapes)
        {
            Matrix<double> a = Random(rows, depth, 1), b = Random(depth, columns, 2), c = Random(rows, columns, 3), product = -0.5 * a * b;
            for (var options = ProductOptions.None; options <= (ProductOptions.Symmetric | ProductOptions.Add); options++)
            {
                MatrixView<double> left = _arena.Load(options.HasFlag(ProductOptions.TransposeLeft) ? a.Transpose() : a);
                MatrixView<double> result = _arena.Load(c);
                MatrixProduct.Multiply(Using(bits), result, -0.5, left, _arena.Load(b), options);

                Matrix<double> Wanted(Matrix<double> m) => options.HasFlag(ProductOptions.Upper) ? m.UpperTriangle() : m;
                AssertClose(Wanted(options.HasFlag(ProductOptions.Add) ? c + product : product), Wanted(result.Read()));
            }
        }
    }

    [Theory, MemberData(nameof(Widths))]
    public void The_factor_its_solves_and_the_inverse_match_the_reference(int bits)
    {
        foreach (int order in Orders)
        {
            Matrix<double> a = Definite(order), b = Random(order, 29, 4);
            var reference = a.Cholesky();
            MatrixView<double> u = _arena.Load(a.MapIndexed((row, column, value) => row > column ? double.NaN : value));
            MatrixView<double> solved = _arena.Load(b), vector = _arena.Load(b.Column(0).ToRowMatrix()), inverse = _arena.Load(a);

            Assert.True(Cholesky.Factor(Using(bits), u));
            Triangular.SolveTransposed(Using(bits), u, solved);
            Cholesky.Solve(u, vector.Row(0));
            Cholesky.Invert(Using(bits), u, inverse, _arena.Load(a));

            AssertClose(reference.Factor.Transpose(), u.Read().UpperTriangle());
            AssertClose(b, reference.Factor * solved.Read());
            AssertClose(reference.Solve(b.Column(0)).ToRowMatrix(), vector.Read());
            AssertClose(b, inverse.Read() * (a * b));
        }
    }

    [Theory, MemberData(nameof(Widths))]
    public void The_factor_in_single_precision_solves_to_six_digits_in_any_units(int bits)
    {
        foreach (int order in Enumerable.Range(1, 50).Concat([240, 241, 247, 535]))
        {
            // The units span more than the range of a float. The last unknown of several is left out.
            Matrix<double> units = Matrix<double>.Build.Diagonal(order, order, i => Math.Pow(10, 30 * (i % 3 - 1)));
            Matrix<double> a = Definite(order), expected = Random(1, order, 8);
            bool[] leftOut = [.. Enumerable.Range(0, order).Select(i => i > 0 && i == order - 1)];
            expected[0, order - 1] *= order > 1 ? 0 : 1;
            MatrixView<double> x = _arena.Load(expected * a * units);
            MatrixView<double> matrix = _arena.Load(a.MapIndexed((i, j, value) => units[i, i] * value * units[j, j]));
            var factor = new SingleCholesky(order, Using(bits), _arena);

            Assert.True(factor.TryFactor(matrix, 0, leftOut));
            factor.Solve(x.Row(0));

            Assert.InRange((x.Read() * units - expected).FrobeniusNorm(), 0, 1e-6 * expected.FrobeniusNorm());
        }
    }

    [Fact]
    public void The_factor_in_single_precision_knows_how_nearly_singular_it_is()
    {
        var factor = new SingleCholesky(2, Processor.Default, _arena);
        MatrixView<double> Coupled(double by) => _arena.Load(Matrix<double>.Build.Dense(2, 2, [4, 2 * by, 2 * by, 1]));

        Assert.True(factor.TryFactor(Coupled(0.999), 0, new bool[2]));
        Assert.Equal(1000, factor.InverseNorm(), 1.0);
        Assert.False(factor.TryFactor(Coupled(1.001), 0, new bool[2]));
    }

    [Theory, MemberData(nameof(Widths))]
    public void Two_threads_give_the_bits_of_one(int bits)
    {
        Matrix<double> a = Definite(610), b = Random(250, 610, 5);
        double[] Compute(int threads)
        {
            MatrixView<double> matrix = _arena.Load(a), rows = _arena.Load(b);
            MatrixProduct.Multiply(Using(bits, threads), matrix, 1, rows, rows, ProductOptions.Symmetric | ProductOptions.Add);
            Assert.True(Cholesky.Factor(Using(bits, threads), matrix));
            return matrix.Read().UpperTriangle().ToRowMajorArray();
        }

        Assert.True(Compute(1).AsSpan().SequenceEqual(Compute(2)));
    }

    [Fact]
    public void A_factor_of_several_panels_reproduces_its_matrix()
    {
        Matrix<double> a = Definite(853), probe = Random(853, 3, 6);
        MatrixView<double> factor = _arena.Load(a);

        Assert.True(Cholesky.Factor(Processor.Default, factor));

        Matrix<double> u = factor.Read().UpperTriangle();
        AssertClose(a * probe, u.TransposeThisAndMultiply(u * probe));
    }

    [Theory]
    [InlineData(6, 2, -1)]
    [InlineData(6, 5, double.NaN)]
    [InlineData(300, 270, 0)]
    public void A_matrix_that_is_not_positive_definite_is_reported(int order, int row, double pivot)
    {
        Matrix<double> a = Definite(order);
        a[row, row] = pivot;

        Assert.False(Cholesky.Factor(Processor.Default, _arena.Load(a)));
    }

    [Theory]
    [InlineData(10, 3)]
    [InlineData(300, 100)]
    [InlineData(300, 250)]
    public void A_pivot_at_its_floor_leaves_its_unknown_out(int order, int row)
    {
        Matrix<double> a = Definite(order), b = Random(1, order, 7);
        MatrixView<double> u = _arena.Load(a), x = _arena.Load(b);
        VectorView<double> floors = _arena.Vector(order);
        floors[row] = a[row, row];

        Assert.False(Cholesky.Factor(Processor.Default, u, floors));
        Cholesky.Solve(u, x.Row(0));

        Assert.Equal(0, x[0, row], 0.0);
        AssertClose(b.RemoveColumn(row), (x.Read() * a).RemoveColumn(row));
    }

    private static Processor Using(int bits, int threads = 2) => new(bits, threads);
}
