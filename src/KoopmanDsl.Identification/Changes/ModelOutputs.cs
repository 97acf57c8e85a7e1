using KoopmanDsl.Identification.Processes;

namespace KoopmanDsl.Identification.Changes;

/// <summary>A model's outputs over a log, and the part of them that each input's moves account for.</summary>
internal sealed class ModelOutputs
{
    public ModelOutputs(Expectation expected, ProcessLog log)
    {
        (Whole, Episodes) = (expected.Predict(log), log.Episodes);
        Parts = [.. Enumerable.Range(0, expected.Inputs).Select(input =>
        {
            double[] still = new double[log.Rows];
            double mean = log.Columns[input].Average();
            foreach ((int start, int length) in log.Episodes)
            {
                // A free run starts from rest under the first input, so any other value would be a move.
                Array.Fill(still, expected.IsFreeRun ? log.Columns[input][start] : mean, start, length);
            }

            return Whole.Zip(expected.Predict(With(log, input, still)), Difference).ToArray();
        })];
    }

    public IReadOnlyList<(int Start, int Length)> Episodes { get; }

    /// <summary>By output.</summary>
    public double[][] Whole { get; }

    /// <summary>By input, and then by output.</summary>
    public double[][][] Parts { get; }

    public static ProcessLog With(ProcessLog log, int signal, double[] values) =>
        log with { Columns = [.. log.Columns.Select((column, i) => i == signal ? values : column)] };

    public static double[] Difference(double[] first, double[] second) => [.. first.Zip(second, (a, b) => a - b)];
}
