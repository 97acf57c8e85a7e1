using KoopmanDsl.Model.Storage;
using static System.FormattableString;

namespace KoopmanDsl.Benchmarks;

/// <summary>A linear model of degree 1 with features and one input, beside its formulas in C with every number a constant.</summary>
internal static unsafe class FeatureContests
{
    private const int Windows = 256, Window = 4, Size = 34;

    public static Contest[] Of<T>(string features)
        where T : struct, IPredictor
    {
        string path = Path.Combine(Repository.Root, "tests", "KoopmanDsl.Benchmarks", typeof(T).Name + StoredFileName.Suffix);
        StoredPredictor predictor = StoredFileReading.Of(File.ReadAllText(path)).File.Predictor;
        double* samples = Contest.Numbers(Windows * (Window + 1)), results = Contest.Numbers(Windows * Size);
        Contest Versus(string method, int count, Action ours, string body)
        {
            var c = (delegate* unmanaged<double*, double*, void>)CPeer.Compile($$"""
                #include <math.h>
                static inline void lift(const double *restrict xi, double *restrict z, int stride) {
                {{string.Join('\n', Formulas(predictor.Features))}}
                }
                void run(const double *restrict samples, double *restrict results) {
                    for (int k = 0; k < {{Windows}}; k++) { {{body}} }
                }
                """);
            Action native = () => c(samples, results);
            Contest.RequireSame(results, count, ours, native);
            return new($"`{method}`, {features}", Windows, ours, ("C", native));
        }

        double[] row = predictor.Row(Window - 1);
        string sum = string.Join(" + ", row.Select((c, i) => Invariant($"{c:R} * {(i < Size ? $"z[{i}]" : $"xi[{Window}]")}")));
        return
        [
            Versus("Lift", Size, () => Lift<T>(samples, results), $"lift(samples + k * {Window}, results, 1); {CPeer.Barrier}"),
            Versus(
                "LiftBatch",
                Windows * Size,
                () => T.LiftBatch(new(samples, Windows * Window), new(results, Windows * Size)),
                $"lift(samples + k, results + k, {Windows});"),
            Versus(
                "Predict",
                Windows,
                () => Predict<T>(samples, results),
                $"const double *xi = samples + k * {Window + 1}; double z[{Size}]; lift(xi, z, 1); results[k] = {sum};"),
        ];
    }

    private static IEnumerable<string> Formulas(FeatureMap map)
    {
        static string Sum(double[] vector, Func<double, int, FormattableString> term) =>
            string.Join(" + ", vector.Select(term).Select(Invariant));
        IEnumerable<FormattableString> values =
        [
            .. map.Scales.Select(FormattableString (_, j) => $"xi[{j} * stride]"),
            .. map.RadialBases.Select(FormattableString (f) =>
                $"exp(-0.5 * ({Sum(f.Vector, (centre, j) => $"(x{j} - {centre:R}) * (x{j} - {centre:R})")})) - {f.Offset:R}"),
            .. map.Fourier.Select(FormattableString (f) =>
                $"cos({Sum(f.Vector, (frequency, j) => $"{frequency:R} * x{j}")} + {f.Phase:R}) - {f.Offset:R}"),
        ];
        return
        [
            .. map.Scales.Select((scale, j) => Invariant($"double x{j} = xi[{j} * stride] * {scale:R};")),
            .. values.Select((value, i) => $"z[{i} * stride] = {Invariant(value)};"),
        ];
    }

    private static void Lift<T>(double* windows, double* z)
        where T : struct, IPredictor
    {
        for (int k = 0; k < Windows; k++)
        {
            T.Lift(new(windows + (k * Window), Window), new(z, Size));
        }
    }

    private static void Predict<T>(double* samples, double* outputs)
        where T : struct, IPredictor
    {
        for (int k = 0; k < Windows; k++, samples += Window + 1)
        {
            T.Predict(new(samples, Window), new(samples + Window, 1), new(outputs + k, 1));
        }
    }
}
