using KoopmanDsl.Identification.Prediction;
using KoopmanDsl.Optimization.Fitting;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design.Tests.Identification;

public class LeastSquaresTests
{
    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(7, 3, 2)]
    [InlineData(129, 8, 4)]
    [InlineData(131, 13, 1)]
    [InlineData(6001, 55, 9)]
    [InlineData(400, 320, 1)]
    public void A_full_rank_fit_agrees_with_a_dense_factorisation(int rows, int columns, int targets)
    {
        Matrix<double> x = Random(rows, columns, 1), y = Random(rows, targets, 2);
        Matrix<double> expected = x.QR().Solve(y);

        LeastSquaresSolution solution = Accumulate(x, y).Solve();

        Assert.Equal(columns, solution.Rank);
        AssertClose(expected, solution.Coefficients.Transpose(), 1e-11);
        Assert.Equal(1, solution.SigmaMin / x.Svd(computeVectors: false).S.Minimum(), 1e-10);
        Assert.Equal((y - (x * expected)).FrobeniusNorm(), solution.ResidualNorm, 1e-9);
    }

    [Theory]
    [InlineData(10, 40, 10)]
    [InlineData(300, 21, 6)]
    public void A_short_rank_gives_the_pseudoinverse_in_the_given_units(int rows, int columns, int rank)
    {
        Matrix<double> x = Random(rows, rank, 3) * Random(rank, columns, 4), y = Random(rows, 2, 5);
        double[] units = [.. Enumerable.Range(0, columns).Select(j => 1.0 + j)];
        Matrix<double> unscale = Matrix<double>.Build.DiagonalOfDiagonalArray([.. units.Select(unit => 1 / unit)]);

        LeastSquaresSolution solution = new Regression(Accumulate(x, y).Factor(), [.. Enumerable.Range(0, columns)], units)
            .Solve([columns, columns + 1]);

        Assert.Equal((rank, 0), (solution.Rank, solution.SigmaMin));
        AssertClose(unscale * (x * unscale).PseudoInverse() * y, solution.Coefficients.Transpose(), 1e-10);
    }

    [Fact]
    public void The_ridge_weighs_coefficients_of_regressors_scaled_to_unit_RMS()
    {
        Matrix<double> x = Random(200, 5, 6) * Matrix<double>.Build.DiagonalOfDiagonalArray([1, 10, 100, 0.1, 3]), y = Random(200, 1, 7);
        Matrix<double> gram = x.TransposeThisAndMultiply(x);
        Matrix<double> expected = (gram + Matrix<double>.Build.DiagonalOfDiagonalVector(0.3 * gram.Diagonal())).Solve(x.Transpose() * y);

        LeastSquaresSolution solution = Accumulate(x, y).Solve(ridge: 0.3);

        AssertClose(expected, solution.Coefficients.Transpose(), 1e-12);
        Assert.Equal((y - (x * expected)).FrobeniusNorm(), solution.ResidualNorm, 1e-10);
    }

    [Fact]
    public void Nearly_equal_columns_in_far_apart_units_keep_their_digits()
    {
        // The normal equations would square this condition number of 1e8, and lose everything.
        Matrix<double> basis = Random(500, 2, 8).QR().Q.SubMatrix(0, 500, 0, 2);
        Matrix<double> x = basis * Matrix<double>.Build.DenseOfArray(new[,] { { 1e12, 1e-12 }, { 0, 1e-20 } });

        LeastSquaresSolution solution = Accumulate(x, x * Matrix<double>.Build.DenseOfArray(new[,] { { 2e-12 }, { 3e12 } })).Solve();

        Assert.Equal(2, solution.Coefficients[0, 0] * 1e12, 1e-6);
        Assert.Equal(3, solution.Coefficients[0, 1] / 1e12, 1e-6);
        Assert.Equal(1, solution.SigmaMin / 1e-20, 1e-6);
    }

    [Fact]
    public void The_bits_do_not_depend_on_how_the_threads_are_scheduled()
    {
        Matrix<double> x = Random(20_000, 30, 9), y = Random(20_000, 2, 10);

        double[][] results = [.. Enumerable.Range(0, 6).AsParallel().Select(_ => Accumulate(x, y).Solve().Coefficients.ToRowMajorArray())];

        Assert.All(results, result => Assert.Equal(results[0], result));
    }

    [Fact]
    public void Rows_may_follow_a_solution()
    {
        Matrix<double> x = Random(9000, 20, 11), y = Random(9000, 1, 12);
        LeastSquares problem = Accumulate(x.SubMatrix(0, 6000, 0, 20), y.SubMatrix(0, 6000, 0, 1));
        problem.Solve();
        for (int i = 6000; i < 9000; i++)
        {
            problem.Add(x.Row(i).ToArray(), y.Row(i).ToArray());
        }

        AssertClose(x.QR().Solve(y), problem.Solve().Coefficients.Transpose(), 1e-11);
    }

    [Fact]
    public void Values_whose_squares_overflow_are_refused() =>
        Assert.Contains(
            "overflow",
            Assert.Throws<KoopmanException>(() => FactoredData.Finite(Accumulate(1e200 * Random(9, 2, 1), Random(9, 1, 2)))).Message);

    private static Matrix<double> Random(int rows, int columns, int seed) =>
        Matrix<double>.Build.Random(rows, columns, new Normal(new Random(seed)));

    private static LeastSquares Accumulate(Matrix<double> x, Matrix<double> y)
    {
        var problem = new LeastSquares(x.ColumnCount, y.ColumnCount);
        for (int i = 0; i < x.RowCount; i++)
        {
            problem.Add(x.Row(i).ToArray(), y.Row(i).ToArray());
        }

        return problem;
    }

    private static void AssertClose(Matrix<double> expected, Matrix<double> actual, double tolerance) =>
        Assert.InRange((expected - actual).FrobeniusNorm() / expected.FrobeniusNorm(), 0, tolerance);
}
