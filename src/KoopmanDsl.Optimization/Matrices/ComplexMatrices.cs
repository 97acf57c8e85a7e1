using System.Numerics;
using System.Runtime.CompilerServices;
using static KoopmanDsl.Optimization.Matrices.AlgebraThresholds;

namespace KoopmanDsl.Optimization.Matrices;

/// <summary>Complex matrices of a few rows. A design handles a million of them, which MathNet's would make its slowest part.</summary>
internal static class ComplexMatrices
{
    public static double SquaredMagnitude(this Complex value) => (value.Real * value.Real) + (value.Imaginary * value.Imaginary);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Complex[,] Block(this Complex[,] a, int row, int rows, int column, int columns)
    {
        var block = new Complex[rows, columns];
        for (int i = 0; i < rows; i++)
        {
            for (int j = 0; j < columns; j++)
            {
                block[i, j] = a[row + i, column + j];
            }
        }

        return block;
    }

    public static Complex[,] Copy(this Complex[,] a) => a.Block(0, a.GetLength(0), 0, a.GetLength(1));

    /// <summary>A copy, less an identity that begins at this row.</summary>
    public static Complex[,] LessIdentity(this Complex[,] a, int row = 0)
    {
        Complex[,] less = a.Copy();
        for (int j = 0; j < a.GetLength(1); j++)
        {
            less[row + j, j] -= 1;
        }

        return less;
    }

    public static Complex[,] Adjoint(this Complex[,] a)
    {
        var adjoint = new Complex[a.GetLength(1), a.GetLength(0)];
        for (int i = 0; i < a.Length; i++)
        {
            adjoint[i % a.GetLength(1), i / a.GetLength(1)] = Complex.Conjugate(a[i / a.GetLength(1), i % a.GetLength(1)]);
        }

        return adjoint;
    }

    /// <summary>Multiplies each entry, in place, by a factor that depends on its row and column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Complex[,] Scaled(this Complex[,] a, Func<int, int, double> factor)
    {
        for (int i = 0; i < a.GetLength(0); i++)
        {
            for (int j = 0; j < a.GetLength(1); j++)
            {
                a[i, j] *= factor(i, j);
            }
        }

        return a;
    }

    /// <summary>AB, or AᴴB.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Complex[,] By(this Complex[,] a, Complex[,] b, bool adjoint = false)
    {
        var product = new Complex[a.GetLength(adjoint ? 1 : 0), b.GetLength(1)];
        for (int i = 0; i < product.GetLength(0); i++)
        {
            for (int j = 0; j < product.GetLength(1); j++)
            {
                Complex sum = 0;
                for (int k = 0; k < b.GetLength(0); k++)
                {
                    sum += (adjoint ? Complex.Conjugate(a[k, i]) : a[i, k]) * b[k, j];
                }

                product[i, j] = sum;
            }
        }

        return product;
    }

    /// <summary>Replaces A by its inverse, by Gauss and Jordan's elimination.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Complex[,] Invert(this Complex[,] a)
    {
        int n = a.GetLength(0);
        Span<int> pivots = stackalloc int[n];
        for (int i = 0; i < n; i++)
        {
            pivots[i] = i;
            for (int row = i + 1; row < n; row++)
            {
                pivots[i] = a[row, i].SquaredMagnitude() > a[pivots[i], i].SquaredMagnitude() ? row : pivots[i];
            }

            Complex scale = Complex.Conjugate(a[pivots[i], i]) * (1 / a[pivots[i], i].SquaredMagnitude());
            a[pivots[i], i] = 1;
            for (int j = 0; j < n; j++)
            {
                (a[pivots[i], j], a[i, j]) = (a[i, j], a[pivots[i], j] * scale);
            }

            for (int row = 0; row < n; row++)
            {
                Complex factor = row == i ? 0 : a[row, i];
                a[row, i] -= factor;
                for (int j = 0; j < n; j++)
                {
                    a[row, j] -= factor * a[i, j];
                }
            }
        }

        for (int i = n - 1; i >= 0; i--)
        {
            for (int row = 0; row < n; row++)
            {
                (a[row, i], a[row, pivots[i]]) = (a[row, pivots[i]], a[row, i]);
            }
        }

        return a;
    }

    /// <summary>Of a positive semidefinite matrix, as a column of unit length: the largest column of a high power.</summary>
    public static Complex[,] TopEigenvector(this Complex[,] a)
    {
        int n = a.GetLength(0), largest = 0;
        for (int squaring = 0; squaring < (n == 1 ? 0 : 6); squaring++)
        {
            double size = a[largest = Enumerable.Range(0, n).MaxBy(i => a[i, i].Real), largest].Real;
            a = a.By(a).Scaled((_, _) => 1 / (size * size));
        }

        Complex[,] column = a.Block(0, n, largest, 1);
        double length = column.Gain();
        return column.Scaled((_, _) => 1 / length);
    }

    /// <summary>The largest singular value.</summary>
    public static double Gain(this Complex[,] a) =>
        Math.Sqrt(a.Length == 1 ? a[0, 0].SquaredMagnitude() : a.By(a, adjoint: true).LargestEigenvalue());

    /// <summary>
    /// Of a positive semidefinite matrix. Beyond two rows it is high by up to a thousandth where the largest two are equal.
    /// </summary>
    public static double LargestEigenvalue(this Complex[,] a)
    {
        if (a.GetLength(0) <= 2)
        {
            (double first, double last) = (a[0, 0].Real, a[a.GetLength(0) - 1, a.GetLength(0) - 1].Real);
            return a.Length == 1
                ? first
                : ((first + last) / 2) + Math.Sqrt(((first - last) * (first - last) / 4) + a[0, 1].SquaredMagnitude());
        }

        // The root of the trace of a high power. Squaring stops once one eigenvalue is all that is left.
        double logarithm = 0;
        for (int power = 1; power <= 1024; power *= 2)
        {
            double trace = 0;
            for (int i = 0; i < a.GetLength(0); i++)
            {
                trace += a[i, i].Real;
            }

            logarithm += Math.Log(trace) / power;
            if (!(trace > 0) || (power > 1 && trace > SoleEigenvalue))
            {
                break;
            }

            a = a.By(a).Scaled((_, _) => 1 / (trace * trace));
        }

        return Math.Exp(logarithm);
    }
}
