using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace KoopmanDsl.Identification.Compact;

/// <summary>Whitens errors that are a random walk through a lag, and a sensor's coloured noise. It is Kalman's filter for them.</summary>
internal sealed class LoadFilter
{
    private readonly double _pole, _colour;

    // At each block of an episode until they have settled: the gains, 1 over the innovation's deviation, and the sum of its logarithms.
    private readonly List<(double Lag, double Load, double Weight, double LogVariances)> _steps = [];

    /// <param name="lag">The time constant, in blocks.</param>
    /// <param name="corner">The frequency below which the load outweighs the noise, in radians a block.</param>
    /// <param name="colour">The correlation of the noise from one block to the next.</param>
    /// <param name="longest">The blocks of the longest episode.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LoadFilter(double lag, double corner, double colour, int longest)
    {
        (_pole, _colour) = (Math.Exp(-1 / lag), colour);
        double walk = corner * corner * ((corner * corner) + ((1 - _pole) * (1 - _pole)));
        (double xx, double xw, double ww, double product, double logs) = (0, 0, 0, 1, -Math.Log(1 - (colour * colour)));
        for (bool hasSettled = false; _steps.Count < longest && !hasSettled;)
        {
            double variance = xx + 1, toLag = xx / variance, toLoad = xw / variance;
            (product, logs) = product > CompactThresholds.FarFromOne ? (variance, logs + Math.Log(product)) : (product * variance, logs);
            _steps.Add((toLag, toLoad, 1 / Math.Sqrt(variance), logs + Math.Log(product)));
            (double left, double next) = (ww - (toLoad * xw), xx);
            (xx, xw, ww) = ((_pole * _pole * toLag) + (2 * _pole * toLoad) + left, (_pole * toLoad) + left, left + walk);
            hasSettled = _steps.Count > 3 && Math.Abs(xx - next) <= CompactThresholds.SettledFilter * xx;
        }
    }

    /// <summary>The logarithm of the determinant of the errors' covariance over an episode, for noise of unit size.</summary>
    public double LogDeterminant(int blocks) => blocks <= _steps.Count
        ? _steps[blocks - 1].LogVariances
        : _steps[^1].LogVariances - (2 * (blocks - _steps.Count) * Math.Log(_steps[^1].Weight));

    /// <summary>Replaces one episode's errors by their innovations.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Whiten(Span<double> errors)
    {
        var steps = CollectionsMarshal.AsSpan(_steps);
        (double lag, double load, double before) = (0, 0, errors[0]);
        errors[0] *= Math.Sqrt(1 - (_colour * _colour));
        for (int k = 1; k < errors.Length; k++)
        {
            (double toLag, double toLoad, double weight, _) = steps[Math.Min(k, steps.Length - 1)];
            double innovation = errors[k] - (_colour * before) - lag + (1 / CompactThresholds.FarFromOne);
            (before, errors[k]) = (errors[k], weight * innovation);
            load += toLoad * innovation;
            lag = (_pole * (lag + (toLag * innovation))) + load;
        }
    }
}
