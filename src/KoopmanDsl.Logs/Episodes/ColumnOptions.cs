namespace KoopmanDsl.Logs.Episodes;

/// <summary>Checks the options of a log that go by column.</summary>
internal static class ColumnOptions
{
    /// <summary>What is wrong with the first that is not valid, or null.</summary>
    public static string? Mistake(LogOptions options)
    {
        string[] all = [.. options.Inputs, .. options.Outputs];
        double Highest(string column) => options.ValidMax?.GetValueOrDefault(column, double.MaxValue) ?? double.MaxValue;
        return Mistake("Before", options.Before, options.Inputs, (_, _) => true, "a finite number")
            ?? Mistake("Period", options.Period, options.Outputs, (_, period) => period > 0, "one whole turn of the reading, such as 360")
            ?? Mistake("ValidMax", options.ValidMax, all, (_, _) => true, "a finite number")
            ?? Mistake("ValidMin", options.ValidMin, all, (column, lowest) => lowest < Highest(column), "a finite number below ValidMax");
    }

    private static string? Mistake(
        string option,
        IReadOnlyDictionary<string, double>? values,
        IReadOnlyList<string> columns,
        Func<string, double, bool> isValid,
        string requirement)
    {
        foreach ((string column, double value) in values?.AsEnumerable() ?? [])
        {
            if (!columns.Contains(column))
            {
                return $"{option} names '{column}'. Name one of these: {string.Join(", ", columns)}.";
            }

            if (!double.IsFinite(value) || !isValid(column, value))
            {
                return Invariant($"{option} of '{column}' is {value}. Set it to {requirement}.");
            }
        }

        return null;
    }
}
