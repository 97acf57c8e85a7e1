using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static KoopmanDsl.Identification.Compact.CompactThresholds;

namespace KoopmanDsl.Identification.Compact;

/// <summary>Whitens errors that are a random walk through a lag, and a sensor's coloured noise. It is Kalman's filter for them.</summary>
internal sealed class LoadFilter
{
    private readonly double _pole, _colour;

    // At each block of an episode until they have settled: the gains on the next lag and load, and 1 over the innovation's deviation.
    private readonly List<(double Lag, double Load, double Weight)> _steps;

    // The filter from then on. Its states are the lag, the load and the error before.
    private readonly Recurrence _settled;

    /// <param name="lag">The time constant, in blocks.</param>
    /// <param name="corner">The frequency below which the load outweighs the noise, in radians a block.</param>
    /// <param name="colour">The correlation of the noise from one block to the next.</param>
    /// <param name="longest">The blocks of the longest episode.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LoadFilter(double lag, double corner, double colour, int longest)
    {
        (_pole, _colour) = (Math.Exp(-1 / lag), colour);
        _steps = new((int)Math.Min(longest, SettlingRadians * (1 + (1 / corner))));
        double walk = corner * corner * ((corner * corner) + ((1 - _pole) * (1 - _pole)));
        (double xx, double xw, double ww) = (0, 0, 0);
        for (bool hasSettled = false; _steps.Count < longest && !hasSettled;)
        {
            double share = 1 / (xx + 1), toLag = xx * share, toLoad = xw * share;
            _steps.Add(((_pole * toLag) + toLoad, toLoad, Math.Sqrt(share)));
            (double left, double next) = (ww - (toLoad * xw), xx);
            (xx, xw, ww) = ((_pole * _pole * toLag) + (2 * _pole * toLoad) + left, (_pole * toLoad) + left, left + walk);
            hasSettled = _steps.Count > 3 && Math.Abs(xx - next) <= SettledFilter * xx;
        }

        Vector256<double> gains = Vector256.Create(_steps[^1].Lag, _steps[^1].Load, 0, 0);
        _settled = new(
            [Vector256.Create(_pole, 0, 0, 0) - gains, Vector256.Create(1.0, 1, 0, 0), -colour * gains, Vector256<double>.Zero],
            gains + Vector256.Create(0.0, 0, 1, 0),
            _steps[^1].Weight * Vector256.Create(-1, 0, -colour, 0),
            _steps[^1].Weight);
    }

    /// <summary>The logarithm of the determinant of the errors' covariance over an episode, for noise of unit size.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double LogDeterminant(int blocks)
    {
        (double product, double logs) = (1, Math.Max(blocks - _steps.Count, 0) * Math.Log(_steps[^1].Weight));
        foreach ((_, _, double weight) in CollectionsMarshal.AsSpan(_steps)[..Math.Min(blocks, _steps.Count)])
        {
            (product, logs) = product < 1 / FarFromOne ? (weight, logs + Math.Log(product)) : (product * weight, logs);
        }

        return (-2 * (logs + Math.Log(product))) - Math.Log(1 - (_colour * _colour));
    }

    /// <summary>Replaces one episode's errors by their innovations.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Whiten(Span<double> errors)
    {
        var steps = CollectionsMarshal.AsSpan(_steps)[..Math.Min(errors.Length, _steps.Count)];
        (double lag, double load, double before, double pole, double colour) = (0, 0, errors[0], _pole, _colour);
        errors[0] *= Math.Sqrt(1 - (colour * colour));
        for (int k = 1; k < steps.Length; k++)
        {
            (double toLag, double toLoad, double weight) = steps[k];
            double innovation = errors[k] - (colour * before) + (1 / FarFromOne) - lag;
            (before, errors[k]) = (errors[k], weight * innovation);
            lag = double.MultiplyAddEstimate(toLag, innovation, double.MultiplyAddEstimate(pole, lag, load));
            load = double.MultiplyAddEstimate(toLoad, innovation, load);
        }

        _settled.Run(errors[steps.Length..], Vector256.Create(lag, load, before, 0));
    }
}
