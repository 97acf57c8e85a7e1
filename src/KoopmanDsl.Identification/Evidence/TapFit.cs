using KoopmanDsl.Optimization.Fitting;
using KoopmanDsl.Optimization.Matrices;

namespace KoopmanDsl.Identification.Evidence;

/// <summary>A signal so many rows ago.</summary>
internal readonly record struct Tap(int Signal, int Lag);

/// <summary>Explains one of a list of taps by a constant and the first few of them.</summary>
internal sealed class TapFit
{
    private readonly TriangularFactor _factor;

    public TapFit(History history, int[] rows, Tap[] taps)
    {
        var leastSquares = new LeastSquares(taps.Length + 1, 0);
        double[] values = new double[taps.Length + 1];
        values[0] = 1;
        foreach (int row in rows)
        {
            for (int i = 0; i < taps.Length; i++)
            {
                values[i + 1] = history[row - taps[i].Lag][taps[i].Signal];
            }

            leastSquares.Add(values, []);
        }

        _factor = leastSquares.Factor();
    }

    /// <summary>The variance that is left, allowing for the degrees of freedom that the fit takes.</summary>
    public double Variance(int first, int target)
    {
        Regression regression = On(first);
        double[] residual = regression.Residual(target + 1, regression.Coefficients([target + 1])[0]);
        return VectorOps.Dot(residual, residual) / (_factor.Rows - regression.Rank);
    }

    /// <summary>The coefficient of each of the first taps.</summary>
    public double[] Coefficients(int first, int target) => On(first).Coefficients([target + 1])[0][1..];

    private Regression On(int first) => new(_factor, [.. Enumerable.Range(0, first + 1)]);
}
