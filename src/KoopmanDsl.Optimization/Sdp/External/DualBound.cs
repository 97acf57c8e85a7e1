using KoopmanDsl.Optimization.Dense;
using static KoopmanDsl.Optimization.Sdp.SdpThresholds;

namespace KoopmanDsl.Optimization.Sdp.External;

/// <summary>Checks a solver's Y. Its bound on the optimum is a claim of infeasibility too: that no feasible x costs less.</summary>
internal static class DualBound
{
    /// <summary>F₀•Y, or null unless Y ⪰ 0 and Fᵢ•Y = cᵢ as nearly as the built-in solver asks of itself, in any units.</summary>
    /// <param name="problem">With canonical entries, and no empty Fᵢ.</param>
    /// <param name="dual">Y, as in <see cref="SdpSolution.Y"/>.</param>
    /// <param name="settings">The tolerances.</param>
    public static double? Of(SdpProblem problem, IReadOnlyList<double[]> dual, SdpSettings settings)
    {
        double[] products = new double[problem.Cost.Length + 1], norms = new double[products.Length];
        foreach ((int matrix, int block, int row, int column, double value) in problem.Entries)
        {
            int mirrors = row == column ? 1 : 2;
            products[matrix] += mirrors * value * dual[block][row * Math.Max(0, problem.BlockSizes[block]) + column];
            norms[matrix] = double.Hypot(norms[matrix], Math.Sqrt(mirrors) * value);
        }

        double Scaled(Func<int, double> entry) =>
            Enumerable.Range(1, problem.Cost.Length).Select(i => entry(i) / norms[i]).Aggregate(0.0, double.Hypot);
        double cost = Scaled(i => problem.Cost[i - 1]), error = Scaled(i => products[i] - problem.Cost[i - 1]);
        bool holds = error <= Leniency * settings.FeasibilityTolerance * cost
            && dual.Index().All(block => IsSemidefinite(block.Item, problem.BlockSizes[block.Index]));

        // Without a cost every feasible x is optimal, and Y = 0 gives the bound.
        return cost == 0 ? 0 : holds ? products[0] : null;
    }

    private static unsafe bool IsSemidefinite(double[] block, int size)
    {
        if (size < 0)
        {
            return block.All(value => value >= 0);
        }

        double[] raised = [.. block];
        double shift = RoundedText * block.Max(Math.Abs) + Tiny;
        for (int i = 0; i < size; i++)
        {
            raised[i * (size + 1)] += shift;
        }

        fixed (double* numbers = raised)
        {
            return Cholesky.Factor(Processor.Default, new MatrixView(numbers, size, size, size));
        }
    }
}
