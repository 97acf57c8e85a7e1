using KoopmanDsl.Logs.Episodes;
using static KoopmanDsl.Logs.Flaws.FlawThresholds;

namespace KoopmanDsl.Logs.Flaws;

/// <summary>Finds readings that are written more than once, because the logger runs faster than the sensor or stumbles.</summary>
internal static class RepeatedRows
{
    /// <summary>Whether a row has the outputs of the one before.</summary>
    public static bool Repeats(RowBlock rows, int row) =>
        row > 0 && !rows[row].Starts && rows.Values(row)[rows.Inputs..].SequenceEqual(rows.Values(row - 1)[rows.Inputs..]);

    /// <summary>The rows for which each reading stands, or 1. A coarse sensor repeats itself too, but in runs of every length.</summary>
    public static int Usual(RowBlock rows)
    {
        int[] changes = [.. Enumerable.Range(0, rows.Count).Where(row => !Repeats(rows, row))];
        if (3 * changes.Length > 2 * rows.Count)
        {
            return 1;
        }

        // Runs at the ends of an episode are cut short.
        int[] runs = [.. changes.Zip(changes.Skip(1)).Where(run => !rows[run.First].Starts && !rows[run.Second].Starts)
            .Select(run => run.Second - run.First)];
        int usual = runs.Length < FewestRuns ? 1 : runs.CountBy(length => length).MaxBy(length => length.Value).Key;
        int slack = usual < 4 ? 0 : Math.Max(1, usual / 10);
        bool Fits(int length) => Math.Abs(length - usual) <= slack || length % usual == 0;
        int tooShort = runs.Count(length => length < usual - slack);
        return runs.Count(Fits) >= LeastRegular * runs.Length && tooShort <= MostShort * runs.Length ? usual : 1;
    }

    /// <summary>The rows that copy the one before in a log whose readings are otherwise too fine ever to come twice.</summary>
    public static int[] Stray(RowBlock rows)
    {
        bool Equal(int row, int back) => row >= back && !rows[row].Starts && rows.Values(row).SequenceEqual(rows.Values(row - back));
        double Step(int row) => Math.Abs(rows.Values(row)[^1] - rows.Values(row - 1)[^1]);
        int[] copies =
            [.. Enumerable.Range(0, rows.Count - 1).Where(row => row > 1 && Equal(row, 1) && Step(row - 1) > 0 && Step(row + 1) > 0)];

        // Longer runs are a plant at rest.
        if (copies.Length < 3 || 3 * Enumerable.Range(0, rows.Count).Count(row => Equal(row, 1) && Equal(row, 2)) > copies.Length)
        {
            return [];
        }

        // Chance would make a reading equal to the one before the last about as often, and would not strike on a steep slope.
        // A reading that comes at other times too is a limit.
        double finest = Enumerable.Range(1, rows.Count - 1).Select(Step).Where(step => step > 0).Min();
        ILookup<double, int> readings = Enumerable.Range(0, rows.Count).ToLookup(row => rows.Values(row)[^1]);
        bool IsSteep(int row) => Math.Min(Step(row - 1), Step(row + 1)) > SteepQuanta * finest;
        int[] steep = [.. copies.Where(row => IsSteep(row) && readings[rows.Values(row)[^1]].Count() == 2)];
        int chance = Enumerable.Range(2, rows.Count - 2).Count(row => Step(row) > 0 && Equal(row, 2));
        return steep.Length >= 3 + (10 * Math.Max(chance, ExpectedCopies(rows))) && 2 * steep.Length > copies.Length ? steep : [];
    }

    // Noise makes a step of 0 about as often as one of each other small number of last digits.
    private static double ExpectedCopies(RowBlock rows)
    {
        const int Digits = 100;
        var trace = new Trace(rows, rows.Signals - 1);

        // Of so many significant digits, the last is worth more in the larger readings.
        double[] larger = [.. trace.Values.Distinct().OrderBy(Math.Abs).Skip(trace.Values.Distinct().Count() / 2).Order()];
        double digit = larger.Zip(larger.Skip(1), (lower, higher) => higher - lower).DefaultIfEmpty().Min();
        return trace.Steps.Count(step => step > 0 && step <= Digits * digit) / (2.0 * Digits);
    }
}
