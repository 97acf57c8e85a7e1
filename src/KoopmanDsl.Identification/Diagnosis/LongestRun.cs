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
        Signals = [.. Columns(rows.Inputs.Span, data.InputCount), .. Columns(rows.Outputs.Span, data.OutputCount)];
        Means = [.. Signals.Select(signal => Rows > 0 ? signal.Average() : 0)];
        foreach ((double[] signal, double mean) in Signals.Zip(Means))
        {
            for (int row = 0; row < Rows; row++)
            {
                signal[row] -= mean;
            }
        }
    }

    public int Rows { get; }

    public int Inputs { get; }

    /// <summary>The inputs, then the outputs.</summary>
    public double[][] Signals { get; }

    public double[] Means { get; }

    private static double[][] Columns(ReadOnlySpan<double> values, int count)
    {
        double[][] columns = new double[count][];
        for (int signal = 0; signal < count; signal++)
        {
            columns[signal] = new double[values.Length / count];
            for (int row = 0; row < columns[signal].Length; row++)
            {
                columns[signal][row] = values[(row * count) + signal];
            }
        }

        return columns;
    }
}
