namespace KoopmanDsl.Logs.Flaws;

/// <summary>Rough quantiles, which a few wild values do not move.</summary>
internal static class Quantile
{
    private const int MostValues = 1024;

    /// <summary>
    /// The value that a share of an even sample of them do not exceed. NaN stands for no value, and is the result of none.
    /// </summary>
    public static double Of(ReadOnlySpan<double> values, double share)
    {
        // An odd stride is less often in step with an experiment.
        Span<double> sample = stackalloc double[MostValues];
        int count = 0;
        for (int i = 0; i < values.Length; i += ((values.Length / MostValues) + 1) | 1)
        {
            sample[count] = values[i];
            count += double.IsNaN(values[i]) ? 0 : 1;
        }

        sample[..count].Sort();
        return count == 0 ? double.NaN : sample[(int)(share * (count - 1))];
    }
}
