using KoopmanDsl.Design;
using KoopmanDsl.Logs;

namespace KoopmanDsl.Benchmarks;

/// <summary>
/// The whole bilinear model at L = 3, degree 2: 55 regressors and 27 targets. Each side makes the same kind of log, untimed or
/// streamed.
/// </summary>
internal static class FitContest
{
    private const int Rows = 1_000_000;

    private const string Script = """
        import resource, sys, time
        import numpy as np
        from scipy.linalg import lstsq
        from scipy.signal import lfilter
        from sklearn.preprocessing import PolynomialFeatures
        rng = np.random.default_rng(1)
        u = rng.uniform(-1, 1, 1_000_000)
        y = lfilter([1], [1, -0.8], 0.3 * u + 0.1 * u * u + 0.01 * rng.uniform(-1, 1, u.size))
        start = time.perf_counter()
        n = u.size - 2
        windows = np.column_stack([s[k:k + n] for s in (u, y) for k in range(3)])
        psi = PolynomialFeatures(2, include_bias=False, order="F").fit_transform(windows)
        x = np.empty((n - 1, 55), order="F")
        x[:, :27] = psi[:-1]
        x[:, 27] = u[3:]
        np.multiply(psi[:-1], u[3:, None], out=x[:, 28:])
        lstsq(x, psi[1:], check_finite=False, overwrite_a=True, overwrite_b=True, lapack_driver=sys.argv[1])
        print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3, end="")
        """;

    public static IEnumerable<Comparison> Run()
    {
        static (double Seconds, double Megabytes) Peer(string driver) => Child.Parse(Clock.Run("/usr/bin/python3", ["-c", Script, driver]));
        string[] drivers = ["gelsd", "gelsy", "gelss"];
        (string driver, (_, double megabytes)) = drivers.Select(name => (name, Peer(name))).MinBy(result => result.Item2.Seconds);
        List<(double Seconds, double Megabytes)> ours = [];
        double Ours()
        {
            ours.Add(Child.Measure("fit", $"{Rows}"));
            return ours[^1].Seconds;
        }

        double[] seconds = Clock.Medians(3, Ours, () => Peer(driver).Seconds);
        yield return new(
            "Fit of 10⁶ rows", $"scikit-learn and SciPy (`{driver}`, {megabytes:F0} MB)", seconds[0], seconds[1],
            $", {ours.Max(run => run.Megabytes):F0} MB");
        (double longer, double memory) = Child.Measure("fit", $"{10 * Rows}");
        yield return new("Fit of 10⁷ rows", "", longer, double.NaN, $", {memory:F0} MB");
    }

    public static void FitStream(int rows)
    {
        const int ChunkRows = 10_000;
        IEnumerable<Chunk> Chunks()
        {
            var random = new Random(1);
            double[] inputs = new double[ChunkRows], outputs = new double[ChunkRows];
            double y = 0;
            for (int done = 0; done < rows; done += ChunkRows)
            {
                for (int k = 0; k < ChunkRows; k++)
                {
                    double u = inputs[k] = (2 * random.NextDouble()) - 1;
                    outputs[k] = y = (0.8 * y) + (0.3 * u) + (0.1 * u * u) + (0.01 * ((2 * random.NextDouble()) - 1));
                }

                yield return new(inputs, outputs, StartsEpisode: done == 0);
            }
        }

        Surrogate.Fit(new([new("u", -1, 1)], [new("y", -2, 2)]) { Delay = 3, Degree = 2 }, new DataSet(1, 1, null, Chunks));
    }
}
