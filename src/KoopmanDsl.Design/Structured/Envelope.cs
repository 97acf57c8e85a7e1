using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Design.Structured.StructuredThresholds;

namespace KoopmanDsl.Design.Structured;

/// <summary>The ellipsoid around the data beyond which no region may reach, and the part of the data that a region holds.</summary>
/// <remarks>An ellipsoid is the lower-triangular map to it from the unit ball, in whitened coordinates.</remarks>
internal sealed class Envelope
{
    private const int MostWindows = 5000;

    private readonly double[][] _windows;

    /// <param name="fit">The model's fit.</param>
    /// <param name="radius">How far it reaches, as a whitened norm.</param>
    public Envelope(OutputFit fit, double radius)
    {
        int n = fit.Whitening.Size;
        _windows = [.. fit.Samples.Spread(MostWindows).Select(k => fit.Variables(fit.Samples, k)[..n])];
        Shape = Linear.Diagonal(Enumerable.Range(0, n).Select(i =>
            radius * (i >= fit.Ignored.Count && fit.Whitening.EntryOf(i) < fit.Samples.Layout.FirstOutput ? InputStretch : 1)));
        Spread = SpreadOf(_windows);
    }

    public Matrix<double> Shape { get; }

    /// <summary>A factor of the second moment of the windows.</summary>
    public Matrix<double> Spread { get; }

    /// <summary>The geometric mean of an ellipsoid's semi-axes.</summary>
    public static double MeanRadius(Matrix<double> ellipsoid) => Math.Exp(ellipsoid.Diagonal().Average(Math.Log));

    /// <summary>An ellipsoid with every axis that leaves the envelope shortened to fit.</summary>
    public Matrix<double> Clip(Matrix<double> ellipsoid)
    {
        MathNet.Numerics.LinearAlgebra.Factorization.Svd<double> axes = (Shape.LowerInverse() * ellipsoid).Svd();
        Matrix<double> clipped = Shape * axes.U * Linear.Diagonal(axes.S.Select(length => Math.Min(length, 1)));
        return clipped.TransposeAndMultiply(clipped).CholeskyOrNull() ?? Shape;
    }

    /// <summary>The share of the data in a region, smoothed so that a small region still ranks.</summary>
    public double Share(Matrix<double> region) => Levels(region).Average(level => 1 / (1 + Math.Pow(level, 4)));

    /// <summary>The spread of the windows near a region's edge. A lower mean V of those is the steepest way to a larger share.</summary>
    public Matrix<double> SpreadAtEdge(Matrix<double> region) => SpreadOf(
        _windows.Zip(Levels(region), (window, level) =>
        {
            double weight = Math.Pow(level, 1.5) / (1 + Math.Pow(level, 4));
            return Array.ConvertAll(window, value => weight * value);
        }));

    private Matrix<double> SpreadOf(IEnumerable<double[]> windows)
    {
        Matrix<double> moment = Linear.SecondMoment(Shape.RowCount, windows), identity = Linear.Identity(Shape.RowCount);
        return (moment + (LeastWeight * moment.L2Norm() * identity)).CholeskyOrNull() ?? identity;
    }

    private IEnumerable<double> Levels(Matrix<double> region)
    {
        double[][] toUnit = region.LowerInverse().ToRowArrays();
        return _windows.Select(window => toUnit.SquaredNorm(window));
    }
}
