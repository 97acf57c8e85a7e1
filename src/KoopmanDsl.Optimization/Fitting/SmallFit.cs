using System.Runtime.CompilerServices;
using static KoopmanDsl.Optimization.Matrices.AlgebraThresholds;

namespace KoopmanDsl.Optimization.Fitting;

/// <summary>Least squares with a few regressors, for the thousands of rough fits by which a log is inspected.</summary>
/// <remarks>
/// It solves the normal equations in plain arithmetic, so a drift that is taken off the data is the same on every machine.
/// </remarks>
internal sealed class SmallFit(int regressors)
{
    // A regressor with less than this share of its square left after the earlier ones adds nothing, and gets the coefficient 0.
    private const double Dependent = 1e-11;

    private readonly double[] _sums = new double[(regressors + 1) * (regressors + 1)];

    public int Rows { get; private set; }

    /// <summary>A fit to columns whose inner products are known. The target is counted after the regressors.</summary>
    public static SmallFit OfProducts(int regressors, int rows, Func<int, int, double> product)
    {
        var fit = new SmallFit(regressors) { Rows = rows };
        for (int cell = 0; cell < fit._sums.Length; cell++)
        {
            (int i, int j) = Math.DivRem(cell, regressors + 1);
            fit._sums[cell] = i <= j ? product(i, j) : 0;
        }

        return fit;
    }

    /// <summary>Takes the regressors, followed by the target.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> row)
    {
        Rows++;
        for (int i = 0; i < row.Length; i++)
        {
            Span<double> sums = _sums.AsSpan(i * row.Length, row.Length);
            for (int j = i; j < sums.Length; j++)
            {
                sums[j] += row[i] * row[j];
            }
        }
    }

    /// <summary>Fits the target to so many of the first regressors, or to all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double[] Coefficients, double Rms) Solve(int? first = null)
    {
        (int count, int width, double[] sums) = (first ?? regressors, regressors + 1, [.. _sums]);
        bool[] isUsed = new bool[count];
        for (int pivot = 0; pivot < count; pivot++)
        {
            isUsed[pivot] = sums[pivot * (width + 1)] > Dependent * _sums[pivot * (width + 1)];
            for (int i = pivot + 1; isUsed[pivot] && i < width; i++)
            {
                double factor = sums[(pivot * width) + i] / sums[pivot * (width + 1)];
                for (int j = i; j < width; j++)
                {
                    sums[(i * width) + j] -= factor * sums[(pivot * width) + j];
                }
            }
        }

        double[] coefficients = new double[count];
        for (int i = count - 1; i >= 0; i--)
        {
            double rest = sums[(i * width) + regressors];
            for (int j = i + 1; j < count; j++)
            {
                rest -= sums[(i * width) + j] * coefficients[j];
            }

            coefficients[i] = isUsed[i] ? rest / sums[i * (width + 1)] : 0;
        }

        return (coefficients, Math.Sqrt(Math.Max(sums[^1], RoundedSum * _sums[^1]) / Rows));
    }
}
