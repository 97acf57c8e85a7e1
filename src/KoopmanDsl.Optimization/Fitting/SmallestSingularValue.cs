using KoopmanDsl.Optimization.Matrices;
using static KoopmanDsl.Optimization.Matrices.AlgebraThresholds;

namespace KoopmanDsl.Optimization.Fitting;

/// <summary>σ_min of a matrix X of full rank, from the largest eigenvalue of (XᵀX)⁻¹, by Lanczos steps on its triangular factor.</summary>
/// <remarks>An SVD errs by a share of the largest singular value, which can swamp σ_min when the columns have mixed units.</remarks>
internal static class SmallestSingularValue
{
    // Up to this size the steps span the whole space. Past it, an extreme eigenvalue has long converged.
    private const int MostSteps = 300;

    /// <summary>Takes the factorisation of X after its columns were divided by <paramref name="norms"/>.</summary>
    public static double Of(PivotedQr qr, double[] norms)
    {
        double shortest = norms.Min();
        double[] weights = [.. qr.Order.Select(j => shortest / norms[j])];
        List<double> diagonal = [], offDiagonal = [];
        List<double[]> basis = [];

        // Any start will do that has no special direction.
        double[] next = [.. weights.Select((_, i) => Math.Sin(Math.Sqrt(2) * (i + 1) * (i + 2)))];
        double length = VectorOps.Norm(next);
        do
        {
            VectorOps.Scale(1 / length, next);
            basis.Add(next);
            offDiagonal.Add(length);
            next = MultiplyByInverseGram(qr, weights, next);
            diagonal.Add(VectorOps.Dot(basis[^1], next));
            foreach (double[] earlier in basis.Concat(basis))
            {
                VectorOps.AddScaled(-VectorOps.Dot(earlier, next), earlier, next);
            }

            length = VectorOps.Norm(next);
        }
        while (basis.Count < Math.Min(norms.Length, MostSteps) && length > RoundedSum * diagonal.Max());

        return shortest / Math.Sqrt(LargestEigenvalue(diagonal, offDiagonal));
    }

    private static double[] MultiplyByInverseGram(PivotedQr qr, double[] weights, double[] vector)
    {
        double[] product = [.. vector.Select((value, i) => value * weights[i])];
        qr.SolveTransposed(product);
        qr.Solve(product);
        return [.. product.Select((value, i) => value * weights[i])];
    }

    // Bisection: a shift lies above every eigenvalue of a tridiagonal T exactly when all pivots of shift·I − T are positive.
    private static double LargestEigenvalue(List<double> diagonal, List<double> offDiagonal)
    {
        double low = diagonal.Max(), high = 3 * low;
        for (int step = 0; step < 60; step++)
        {
            double shift = (low + high) / 2, pivot = shift - diagonal[0];
            for (int i = 1; i < diagonal.Count && pivot > 0; i++)
            {
                pivot = shift - diagonal[i] - (offDiagonal[i] / pivot * offDiagonal[i]);
            }

            (low, high) = pivot > 0 ? (low, shift) : (shift, high);
        }

        return high;
    }
}
