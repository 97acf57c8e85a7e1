using System.Numerics;
using System.Runtime.CompilerServices;
using static KoopmanDsl.Optimization.Matrices.AlgebraThresholds;

namespace KoopmanDsl.Optimization.Matrices;

/// <summary>Complex matrices of a few rows. A design handles a million of them, which MathNet's would make its slowest part.</summary>
internal static class ComplexMatrices
{
    public static double SquaredMagnitude(this Complex value) => (value.Real * value.Real) + (value.Imaginary * value.Imaginary);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ComplexMatrix Block(this ComplexMatrix a, int row, int rows, int column, int columns)
    {
        var block = new ComplexMatrix(rows, columns);
        for (int i = 0; i < rows; i++)
        {
            for (int j = 0; j < columns; j++)
            {
                block[i, j] = a[row + i, column + j];
            }
        }

        return block;
    }

    public static ComplexMatrix Copy(this ComplexMatrix a) => a.Block(0, a.Rows, 0, a.Columns);

    /// <summary>A copy, less an identity that begins at this row.</summary>
    public static ComplexMatrix LessIdentity(this ComplexMatrix a, int row = 0)
    {
        ComplexMatrix less = a.Copy();
        for (int j = 0; j < a.Columns; j++)
        {
            less[row + j, j] -= 1;
        }

        return less;
    }

    public static ComplexMatrix Adjoint(this ComplexMatrix a)
    {
        var adjoint = new ComplexMatrix(a.Columns, a.Rows);
        for (int i = 0; i < a.Length; i++)
        {
            adjoint[i % a.Columns, i / a.Columns] = Complex.Conjugate(a[i / a.Columns, i % a.Columns]);
        }

        return adjoint;
    }

    /// <summary>Multiplies each entry, in place, by a factor that depends on its row and column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ComplexMatrix Scaled(this ComplexMatrix a, Func<int, int, double> factor)
    {
        for (int i = 0; i < a.Rows; i++)
        {
            for (int j = 0; j < a.Columns; j++)
            {
                a[i, j] *= factor(i, j);
            }
        }

        return a;
    }

    /// <summary>AB, or AᴴB.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ComplexMatrix By(this ComplexMatrix a, ComplexMatrix b, bool adjoint = false)
    {
        var product = new ComplexMatrix(adjoint ? a.Columns : a.Rows, b.Columns);
        for (int i = 0; i < product.Rows; i++)
        {
            for (int j = 0; j < product.Columns; j++)
            {
                Complex sum = 0;
                for (int k = 0; k < b.Rows; k++)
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
    public static ComplexMatrix Invert(this ComplexMatrix a)
    {
        int n = a.Rows;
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
    public static ComplexMatrix TopEigenvector(this ComplexMatrix a)
    {
        int n = a.Rows, largest = 0;
        for (int squaring = 0; squaring < (n == 1 ? 0 : 6); squaring++)
        {
            double size = a[largest = Enumerable.Range(0, n).MaxBy(i => a[i, i].Real), largest].Real;
            a = a.By(a).Scaled((_, _) => 1 / (size * size));
        }

        ComplexMatrix column = a.Block(0, n, largest, 1);
        double length = column.Gain();
        return column.Scaled((_, _) => 1 / length);
    }

    /// <summary>The largest singular value.</summary>
    public static double Gain(this ComplexMatrix a) =>
        Math.Sqrt(a.Length == 1 ? a[0, 0].SquaredMagnitude() : a.By(a, adjoint: true).LargestEigenvalue());

    /// <summary>
    /// Of a positive semidefinite matrix. Beyond two rows it is high by up to a thousandth where the largest two are equal.
    /// </summary>
    public static double LargestEigenvalue(this ComplexMatrix a)
    {
        if (a.Rows <= 2)
        {
            (double first, double last) = (a[0, 0].Real, a[a.Rows - 1, a.Rows - 1].Real);
            return a.Length == 1
                ? first
                : ((first + last) / 2) + Math.Sqrt(((first - last) * (first - last) / 4) + a[0, 1].SquaredMagnitude());
        }

        // The root of the trace of a high power. Squaring stops once one eigenvalue is all that is left.
        double logarithm = 0;
        for (int power = 1; power <= 1024; power *= 2)
        {
            double trace = 0;
            for (int i = 0; i < a.Rows; i++)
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
