using KoopmanDsl.Logs;

namespace KoopmanDsl.Identification.Diagnosis;

/// <summary>The longest episode among the first rows of some data, a signal at a time and about its mean.</summary>
internal sealed class LongestRun
{
    private const int MostRows = 32_768;

    public LongestRun(DataSet data, CancellationToken cancellation)
    {
        var recording = new Recording(data, MostRows, cancellation);
        Chunk rows = recording.Take(recording.Episodes.OrderByDescending(episode => episode.Rows).Take(1)).Read().FirstOrDefault();
        (Inputs, Rows) = (data.InputCount, rows.Outputs.Length / data.OutputCount);
        double[][] columns = [.. Columns(rows.Inputs, data.InputCount), .. Columns(rows.Outputs, data.OutputCount)];
        Means = [.. columns.Select(column => Rows > 0 ? column.Average() : 0)];
        Signals = [.. columns.Zip(Means, (column, mean) => Array.ConvertAll(column, value => value - mean))];
    }

    public int Rows { get; }

    public int Inputs { get; }

    /// <summary>The inputs, then the outputs.</summary>
    public double[][] Signals { get; }

    public double[] Means { get; }

    private IEnumerable<double[]> Columns(ReadOnlyMemory<double> values, int count) =>
        Enumerable.Range(0, count).Select(signal => Enumerable.Range(0, Rows).Select(row => values.Span[(row * count) + signal]).ToArray());
}
