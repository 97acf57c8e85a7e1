using KoopmanDsl.Optimization.Sdp;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Optimization.Tests.Sdp;

/// <summary>Checks a solution against the problem as it was given, with MathNet and none of the solver's code.</summary>
internal static class Evidence
{
    /// <summary>The smallest eigenvalue of Σ xᵢFᵢ − F₀, or of Σ xᵢFᵢ for a ray.</summary>
    public static double SmallestSlack(SdpProblem problem, double[] x, bool isRay = false)
    {
        Matrix<double>[] blocks = [.. problem.BlockSizes.Select(size => Matrix<double>.Build.Dense(Math.Abs(size), Math.Abs(size)))];
        foreach ((int matrix, int block, int row, int column, double value) in problem.Entries)
        {
            blocks[block][row, column] = blocks[block][column, row] += value * (matrix > 0 ? x[matrix - 1] : isRay ? 0 : -1);
        }

        return blocks.Min(SmallestEigenvalue);
    }

    /// <summary>F₀•Y, F₁•Y and so on, after checking that Y ⪰ 0.</summary>
    public static double[] DualProducts(SdpProblem problem, SdpSolution solution)
    {
        Matrix<double>[] blocks =
        [
            .. problem.BlockSizes.Zip(solution.Y, (size, y) =>
                size < 0 ? Matrix<double>.Build.DenseOfDiagonalArray(y) : Matrix<double>.Build.Dense(size, size, y)),
        ];
        Assert.All(blocks, block => Assert.True(SmallestEigenvalue(block) >= -1e-14 * block.FrobeniusNorm()));
        double[] products = new double[problem.Cost.Length + 1];
        foreach ((int matrix, int block, int row, int column, double value) in problem.Entries)
        {
            products[matrix] += (row == column ? 1 : 2) * value * blocks[block][row, column];
        }

        return products;
    }

    public static void AssertSolved(SdpSolution solution, double optimum, double tolerance)
    {
        Assert.Contains(solution.Status, new[] { SdpStatus.Optimal, SdpStatus.NearOptimal });
        Assert.Equal(optimum, solution.Objective, tolerance);
    }

    private static double SmallestEigenvalue(Matrix<double> matrix) =>
        matrix.Evd(Symmetricity.Symmetric).EigenValues.Min(value => value.Real);
}
