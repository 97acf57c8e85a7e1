using System.Runtime.CompilerServices;
using KoopmanDsl.CompilerServices;
using KoopmanDsl.Model.Storage;
using KoopmanDsl.Optimization.Matrices;

namespace KoopmanDsl.Identification.Liftings;

/// <summary>Evaluates a lifting's features, with the kernels that generated code calls, and differentiates them.</summary>
internal sealed class PlacedFeatures(FeatureMap map)
{
    private readonly double[] _radialBases = [.. map.Table(map.RadialBases).SelectMany(row => row)];
    private readonly double[] _fourier = [.. map.Table(map.Fourier).SelectMany(row => row)];

    public FeatureMap Map => map;

    public int Count => map.RadialBases.Count + map.Fourier.Count;

    public void Lift(ReadOnlySpan<double> deviations, Span<double> values)
    {
        KoopmanFeatures.RadialBases(deviations, map.Scales, _radialBases, values[..map.RadialBases.Count]);
        KoopmanFeatures.Fourier(deviations, map.Scales, _fourier, values[map.RadialBases.Count..Count]);
    }

    /// <summary>Adds the gradient in the window of a weighted sum of the features, whose values there are given.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddGradient(
        ReadOnlySpan<double> deviations, ReadOnlySpan<double> values, ReadOnlySpan<double> weights, Span<double> gradient)
    {
        // A window has at most as many entries as Ψ, which is some kilobytes.
        Span<double> x = stackalloc double[deviations.Length], slope = stackalloc double[deviations.Length];
        for (int j = 0; j < x.Length; j++)
        {
            x[j] = deviations[j] * map.Scales[j];
        }

        double heights = 0;
        for (int i = 0; i < map.RadialBases.Count; i++)
        {
            double height = weights[i] * (values[i] + map.RadialBases[i].Offset);
            VectorOps.AddScaled(height, map.RadialBases[i].Vector, slope);
            heights += height;
        }

        for (int i = 0; i < map.Fourier.Count; i++)
        {
            (double[] frequency, double phase, _) = map.Fourier[i];
            VectorOps.AddScaled(-weights[map.RadialBases.Count + i] * Math.Sin(VectorOps.Dot(frequency, x) + phase), frequency, slope);
        }

        for (int j = 0; j < x.Length; j++)
        {
            gradient[j] += (slope[j] - (heights * x[j])) * map.Scales[j];
        }
    }
}
