using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Optimization.Matrices;
using static KoopmanDsl.Identification.Fitted.FittedThresholds;

namespace KoopmanDsl.Identification.Fitted;

/// <summary>The correlation of an output's residual with the past of one series.</summary>
/// <param name="Stride">The first value is at a lag of one sample, and each next one is so many samples older.</param>
/// <param name="Band">Each value lies within ± this 99 times in 100, if the two have nothing to do with each other.</param>
/// <param name="Values">From −1 to 1.</param>
internal sealed record Correlogram(int Stride, double Band, double[] Values);

/// <summary>What is left in a process model's errors one step ahead, over the whole log. No proof rests on it.</summary>
/// <param name="Count">The number of residuals.</param>
/// <param name="Outputs">For each output: with each input and disturbance, and last with itself.</param>
internal sealed record ResidualCorrelations(int Count, Correlogram[][] Outputs)
{
    private const int Lags = 40;

    /// <summary>The normal distribution's 99.5th percentile.</summary>
    private const double Quantile = 2.576;

    public static ResidualCorrelations Of(ProcessView model, ProcessLog log)
    {
        ProcessWindow window = model.Window;
        int[] rows = [.. ProcessFit.Rows(log, window, int.MaxValue).Select(row => row + 1)];
        double[][] drivers = [.. log.Columns[..window.Drivers].Select(column => Standardised(column, [.. Enumerable.Range(0, log.Rows)]))];
        int longest = log.TypicalEpisode / 2;

        // A sum of products within each episode, over the number of samples.
        double Correlation(double[] late, double[] early, int lag, double count) => log.Episodes.Where(run => run.Length > lag)
            .Sum(run => VectorOps.Dot(late.AsSpan(run.Start + lag, run.Length - lag), early.AsSpan(run.Start, run.Length - lag)))
            / Math.Max(count, 1);
        double[] Series(double[] late, double[] early, int stride, int count) =>
            [.. Enumerable.Range(0, Math.Clamp(longest / stride, 1, Lags)).Select(i => Correlation(late, early, 1 + (i * stride), count))];

        double[][] colours = [.. drivers.Select(driver => Series(driver, driver, 1, log.Rows))];
        return new(rows.Length, [.. Residuals(model, log).Select(errors =>
        {
            double[] residual = Standardised(errors, rows), own = Series(residual, residual, 1, rows.Length);
            Correlogram With(double[] driver, int i)
            {
                // Bartlett's variance for two independent series. The taper keeps the truncated sum from going negative.
                double variance = 1 + (2 * own.Select((value, k) => (1 - ((k + 1.0) / (own.Length + 1))) * value * colours[i][k]).Sum());
                int stride = (Math.Min(window.Signals[i].DeadTime + (2 * model.Reach), longest) / Lags) + 1;
                return Rounded(stride, variance, Series(residual, driver, stride, rows.Length));
            }

            Correlogram Rounded(int stride, double variance, double[] values) =>
                new(stride, Math.Round(Quantile * Math.Sqrt(variance / Math.Max(rows.Length, 1)), 5),
                    [.. values.Select(v => Math.Round(v, 5))]);
            return (Correlogram[])[.. drivers.Select(With), Rounded(1, 1, own)];
        })]);
    }

    /// <exception cref="FormatException">It is misshapen.</exception>
    public static ResidualCorrelations FromJson(Json json, int drivers, int outputs) => new(
        json["count"].AsInteger(0),
        [.. json["outputs"].AsArray(outputs).Select(output => output.AsArray(drivers + 1).Select(series => new Correlogram(
            series["stride"].AsInteger(1, 1_000_000),
            series["band"].AsExtendedNumber(),
            [.. series["values"].Items.Take(Lags).Select(value => value.AsExtendedNumber())])).ToArray())]);

    public Json ToJson() => Json.Object(
        ("count", Count),
        ("outputs", Json.Array(Outputs.Select(output => Json.Array(output.Select(series =>
            Json.Object(("stride", series.Stride), ("band", series.Band), ("values", Json.Array(series.Values)))))))));

    /// <summary>For each output and row, the reading less what the rows before it predict.</summary>
    private static double[][] Residuals(ProcessView model, ProcessLog log)
    {
        (int drivers, var predictor) = (model.Window.Drivers, new ProcessPredictor(model.Model, model.Lifting));
        double[][] residuals = [.. model.Lifting.Outputs.Select(_ => new double[log.Rows])];
        foreach ((int start, int length) in log.Episodes)
        {
            predictor.Reset();
            for (int k = start; k < start + length - 1; k++)
            {
                double[] row = Array.ConvertAll(log.Columns, column => column[k]);
                foreach ((int output, double next) in predictor.Step(row.AsSpan(0, drivers), row.AsSpan(drivers)).Index())
                {
                    residuals[output][k + 1] = log.Columns[drivers + output][k + 1] - next;
                }
            }
        }

        return residuals;
    }

    /// <summary>The series with a mean of 0 and an RMS of 1 over these rows, and 0 elsewhere. A constant one is 0 throughout.</summary>
    private static double[] Standardised(double[] series, int[] rows)
    {
        double mean = rows.Sum(row => series[row]) / rows.Length;
        double spread = Math.Sqrt(rows.Sum(row => (series[row] - mean) * (series[row] - mean)) / rows.Length);
        double[] result = new double[series.Length];
        Array.ForEach(rows, row => result[row] = spread > FlatSeries * Math.Abs(mean) ? (series[row] - mean) / spread : 0);
        return result;
    }
}
