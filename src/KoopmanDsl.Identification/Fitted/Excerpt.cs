using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Identification.Fitted;

/// <summary>A window, the input applied at it and the output that followed, as deviations from the operating point.</summary>
internal sealed record Sample(double[] Window, double[] Input, double[] Output);

/// <summary>A small part of the data, stored so that a report needs no log. No proof rests on it.</summary>
/// <param name="Samples">Samples spread evenly over all of the data.</param>
/// <param name="Run">The longest unbroken stretch, up to a limit. Only its first window is stored.</param>
internal sealed record Excerpt(IReadOnlyList<Sample> Samples, IReadOnlyList<Sample> Run)
{
    public const string Member = "excerpt";

    private const int MostSamples = 400, MostNumbers = 4000, LongestRun = 300, LongestProcessRun = 2000;

    /// <summary>A process model has a long memory, so its excerpt has a long run.</summary>
    public static Excerpt Of(LiftingSpec lifting, DataSet data, bool isForProcess) =>
        isForProcess ? Of(ProcessView.Rows(lifting), data, LongestProcessRun) : Of(lifting, data, LongestRun);

    /// <exception cref="FormatException">It is misshapen, or longer than an excerpt can be.</exception>
    public static Excerpt In(StoredFile file, LiftingDeclaration lifting, bool isForProcess) =>
        FromJson(file.Root[Member], isForProcess ? new(lifting.Drivers.Count, lifting.Outputs.Count, 1) : lifting.Layout);

    private static Excerpt Of(LiftingSpec lifting, DataSet data, int longestRun)
    {
        WindowLayout layout = lifting.Layout();
        int most = Math.Clamp(MostNumbers / (layout.Size + layout.Inputs + layout.Outputs), 10, MostSamples);
        List<Sample> samples = [], run = [], longest = [];
        double[] expected = new double[layout.Size];
        long seen = 0, stride = 1;
        DelayEmbedding.Visit(lifting, data, (window, input, output) =>
        {
            // Halving what is kept whenever it is full spreads it evenly over data of unknown length.
            if (seen++ % stride == 0)
            {
                samples.Add(new([.. window], [.. input], [.. output]));
                (samples, stride) = samples.Count > most
                    ? ([.. samples.Where((_, index) => index % 2 == 0)], 2 * stride)
                    : (samples, stride);
            }

            if (longest.Count < longestRun)
            {
                run = window.SequenceEqual(expected) ? run : [];
                run.Add(new([.. window], [.. input], [.. output]));
                longest = run.Count > longest.Count ? run : longest;
                window.CopyTo(expected);
                layout.Shift(expected, input, output);
            }
        });
        return new(samples, longest);
    }

    private static Excerpt FromJson(Json json, WindowLayout layout)
    {
        (int n, int m, int p) = (layout.Size, layout.Inputs, layout.Outputs);
        IEnumerable<double[]> Rows(string name, int length) => json[name].Items is { Count: > 0 and <= LongestProcessRun } rows
            ? rows.Select(row => row.AsNumbers(length))
            : throw new FormatException($"\"{name}\" must have from 1 to {LongestProcessRun} rows");
        double[] window = json["start"].AsNumbers(n);
        List<Sample> run = [];
        foreach (double[] row in Rows("run", m + p))
        {
            run.Add(new([.. window], row[..m], row[m..]));
            layout.Shift(window, run[^1].Input, run[^1].Output);
        }

        return new([.. Rows("samples", n + m + p).Select(row => new Sample(row[..n], row[n..(n + m)], row[(n + m)..]))], run);
    }

    public Json ToJson() => Json.Object(
        ("samples", Json.Array(Samples.Select(sample => Json.Array((double[])[.. sample.Window, .. sample.Input, .. sample.Output])))),
        ("start", Json.Array(Run[0].Window)),
        ("run", Json.Array(Run.Select(sample => Json.Array((double[])[.. sample.Input, .. sample.Output])))));
}
