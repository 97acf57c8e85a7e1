using KoopmanDsl.Model.Storage;
using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using static KoopmanDsl.Identification.Prediction.FitThresholds;

namespace KoopmanDsl.Identification.Liftings;

/// <summary>Places a lifting's features by its data. Every draw has a fixed seed, so the same data give the same features.</summary>
/// <remarks>
/// Both kinds stand for the kernel exp(−‖x − x′‖²/2): the radial bases by its values at k-means centres, and the Fourier features by
/// frequencies drawn from its spectrum, which is the standard normal.
/// </remarks>
internal static class FeaturePlacement
{
    /// <summary>Null where the lifting, which must be valid, has none.</summary>
    /// <exception cref="KoopmanException">The data hold no window.</exception>
    public static FeatureMap? Of(LiftingSpec lifting, DataSet data, CancellationToken cancellation)
    {
        if (lifting.Features().Count == 0)
        {
            return null;
        }

        List<double[]> windows = Thinned(lifting, data, cancellation);
        if (windows.Count == 0)
        {
            throw new KoopmanException(
                Fault.TooFewRows, "No episode is longer than the delay, so no window can place the features. Record more, or lower it.");
        }

        double[] scales = Scales(lifting, windows);
        double[][] points = [.. windows.Select(window => window.Zip(scales, (deviation, scale) => deviation * scale).ToArray())];
        var random = new SeededRandom(1);
        Feature Wave() => new([.. scales.Select(_ => Normal(random))], random.Uniform(0, Math.Tau), Offset: 0);
        return Vanishing(new(
            scales,
            [.. Centres(points, lifting.RadialBases, cancellation).Select(centre => new Feature(centre, Phase: 0, Offset: 0))],
            [.. Enumerable.Range(0, lifting.FourierFeatures).Select(_ => Wave())]));
    }

    /// <summary>Windows spread evenly over the data, in memory that does not grow with them.</summary>
    private static List<double[]> Thinned(LiftingSpec lifting, DataSet data, CancellationToken cancellation)
    {
        (List<double[]> kept, long seen, long stride) = ([], 0, 1);
        void Add(ReadOnlySpan<double> window, ReadOnlySpan<double> input, ReadOnlySpan<double> output)
        {
            if (seen++ % stride == 0)
            {
                kept.Add(window.ToArray());
            }

            if (kept.Count > PlacingWindows)
            {
                (kept, stride) = ([.. kept.Where((_, index) => index % 2 == 0)], 2 * stride);
            }
        }

        DelayEmbedding.Visit(lifting, data, Add, cancellation);
        return kept;
    }

    /// <summary>Every entry counts alike, whatever its unit. One that never moves is measured by its range.</summary>
    private static double[] Scales(LiftingSpec lifting, List<double[]> windows)
    {
        Signal[] signals = lifting.WindowSignals();
        return [.. signals.Select((signal, entry) =>
        {
            double deviation = windows.Select(window => window[entry]).PopulationStandardDeviation();
            double range = signal.Max - signal.Min;
            double unit = double.IsNormal(deviation) && deviation > StillEntry * range ? deviation : range;
            return 1 / (lifting.FeatureWidth * Math.Sqrt(signals.Length) * unit);
        })];
    }

    /// <summary>Lloyd's iteration, from starts that are each drawn in proportion to the squared distance from those before.</summary>
    private static List<double[]> Centres(double[][] points, int count, CancellationToken cancellation)
    {
        (List<double[]> centres, var random) = ([], new SeededRandom(2));
        double[] distances = [.. points.Select(_ => 1.0)];
        while (centres.Count < count)
        {
            cancellation.ThrowIfCancellationRequested();
            double left = random.Uniform(0, distances.Sum());
            centres.Add(points[Math.Max(0, Array.FindIndex(distances, distance => (left -= distance) < 0))]);
            IEnumerable<double> fromNewest = points.Select(point => Distance.SSD(point, centres[^1]));
            distances = [.. centres.Count == 1 ? fromNewest : fromNewest.Zip(distances, Math.Min)];
        }

        for (int round = 0; round < LloydRounds && count > 0; round++)
        {
            double[] halfSquares = [.. centres.Select(centre => VectorOps.SquaredNorm(centre) / 2)];
            int Nearest(double[] point)
            {
                cancellation.ThrowIfCancellationRequested();
                return Enumerable.Range(0, count).MinBy(i => halfSquares[i] - VectorOps.Dot(point, centres[i]));
            }

            foreach (IGrouping<int, double[]> cluster in points.ToLookup(Nearest))
            {
                centres[cluster.Key] = [.. centres[cluster.Key].Select((_, entry) => cluster.Average(point => point[entry]))];
            }
        }

        return centres;
    }

    /// <summary>By the method of Box and Muller.</summary>
    private static double Normal(SeededRandom random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.Uniform(0, 1))) * Math.Cos(random.Uniform(0, Math.Tau));

    /// <summary>The offsets come from the kernels that will subtract them, so that the difference is exactly 0.</summary>
    private static FeatureMap Vanishing(FeatureMap map)
    {
        var features = new PlacedFeatures(map);
        double[] atRest = new double[features.Count];
        features.Lift(new double[map.Scales.Length], atRest);
        return map with
        {
            RadialBases = [.. map.RadialBases.Select((basis, i) => basis with { Offset = atRest[i] })],
            Fourier = [.. map.Fourier.Select((wave, i) => wave with { Offset = atRest[map.RadialBases.Count + i] })],
        };
    }
}
