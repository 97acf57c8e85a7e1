using System.Numerics;

namespace KoopmanDsl.Optimization.Proof;

/// <summary>Proves that an exact symmetric matrix is positive definite.</summary>
/// <remarks>
/// Q is scaled by powers of two to a diagonal near 1. Floating point then only guesses a factor C of Q − δI.
/// The proof is in integers: Q − CCᵀ is strictly diagonally dominant with a positive diagonal, so Q ≻ CCᵀ ⪰ 0.
/// Nothing here is shared with the solver's kernels.
/// </remarks>
internal static class Definiteness
{
    /// <summary>C is rounded to this many binary places, so CCᵀ has twice as many. With |C| ≤ 2, a sum of products fits 128 bits.</summary>
    private const int Places = 54;

    private const int LargestOrder = 1 << 14;

    /// <summary>Whether a constant symmetric matrix is proven positive definite.</summary>
    public static bool IsPositive(ExactMatrix matrix) =>
        IsPositive([.. Enumerable.Range(0, matrix.Rows).Select(i =>
            Enumerable.Range(0, i + 1).Select(j => matrix[i, j].ConstantTerm).ToArray())]);

    /// <summary>
    /// Whether the matrix with these rows of its lower triangle is proven positive definite. False is no proof of the opposite.
    /// </summary>
    public static bool IsPositive(Dyadic[][] lower)
    {
        if (lower.Length > LargestOrder || Scale(lower) is not { } scaled)
        {
            return false;
        }

        // δ must outweigh a row of rounding errors, and stay below the least eigenvalue. The first try nearly always does both.
        double shift = Math.ScaleB(lower.Length + 4, -51);
        for (int attempt = 0; attempt < 4 && GuessFactor(scaled, shift) is { } factor; attempt++, shift *= 16)
        {
            if (RemainderIsDominant(scaled, factor))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>DQD rounded down to 2·<see cref="Places"/> binary places, or null where Q is plainly not definite.</summary>
    private static Int128[][]? Scale(Dyadic[][] lower)
    {
        if (lower.Where((row, i) => row[i].Sign <= 0).Any())
        {
            return null;
        }

        int[] exponents = [.. lower.Select((row, i) => -(row[i].Magnitude >> 1))];
        var scaled = new Int128[lower.Length][];
        for (int i = 0; i < lower.Length; i++)
        {
            scaled[i] = new Int128[i + 1];
            for (int j = 0; j <= i; j++)
            {
                BigInteger entry = lower[i][j].Floor((2 * Places) + exponents[i] + exponents[j]);
                if (entry.GetBitLength() > (2 * Places) + 2)
                {
                    return null;
                }

                scaled[i][j] = (Int128)entry;
            }
        }

        return scaled;
    }

    private static long[][]? GuessFactor(Int128[][] scaled, double shift)
    {
        double[][] factor = new double[scaled.Length][];
        for (int i = 0; i < scaled.Length; i++)
        {
            double[] row = factor[i] = new double[i + 1];
            for (int j = 0; j <= i; j++)
            {
                double sum = Math.ScaleB((double)scaled[i][j], -2 * Places);
                for (int k = 0; k < j; k++)
                {
                    sum -= row[k] * factor[j][k];
                }

                row[j] = j < i ? sum / factor[j][j] : Math.Sqrt(sum - shift);
                if (!(Math.Abs(row[j]) <= 2))
                {
                    return null;
                }
            }
        }

        return [.. factor.Select(row => row.Select(value => (long)Math.Round(Math.ScaleB(value, Places))).ToArray())];
    }

    private static bool RemainderIsDominant(Int128[][] scaled, long[][] factor)
    {
        // Rounding down lowered each diagonal entry, and moved every other by less than one unit, which is added to its magnitude.
        var slack = new BigInteger[scaled.Length];
        for (int i = 0; i < scaled.Length; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                Int128 remainder = scaled[i][j];
                for (int k = 0; k <= j; k++)
                {
                    remainder -= Math.BigMul(factor[i][k], factor[j][k]);
                }

                if (i == j)
                {
                    slack[i] += remainder;
                }
                else
                {
                    BigInteger magnitude = Int128.Abs(remainder) + 1;
                    slack[i] -= magnitude;
                    slack[j] -= magnitude;
                }
            }
        }

        return slack.All(value => value.Sign > 0);
    }
}
