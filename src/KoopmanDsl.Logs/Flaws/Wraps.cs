using KoopmanDsl.Logs.Episodes;
using static KoopmanDsl.Logs.Flaws.FlawThresholds;

namespace KoopmanDsl.Logs.Flaws;

/// <summary>Finds a reading that wraps round: it jumps from one end of its range to the other, and moves on as if it had not.</summary>
internal static class Wraps
{
    // Degrees and their tenths and hundredths, radians, turns, gons, percent, and the counts of encoders.
    private static readonly double[] UsualPeriods =
        [1, 2 * Math.PI, 100, 360, 400, 3600, 36_000, .. Enumerable.Range(8, 25).Select(bits => Math.Pow(2, bits))];

    /// <summary>The period of a signal and the rows to which it wraps, or null.</summary>
    public static (double Period, int[] Rows)? In(RowBlock rows, int signal)
    {
        var trace = new Trace(rows, signal);
        double span = trace.Max - trace.Min;
        int[] jumps = [.. Enumerable.Range(0, rows.Count).Where(row => trace.Steps[row] > span / 2)];
        if (jumps.Length == 0)
        {
            return null;
        }

        // A signal that only stands at two levels, or drops out to one value, does not move at both ends.
        int[] moves = [.. Enumerable.Range(0, rows.Count).Where(row => trace.Steps[row] > 0).Except(jumps)];
        int[] quarters = new int[4];
        Array.ForEach(moves, row => quarters[(int)Math.Clamp(4 * (trace.Values[row] - trace.Min) / span, 0, 3)]++);
        double step = moves.Select(row => trace.Steps[row]).DefaultIfEmpty(span).Max();
        if (Math.Min(quarters[0], quarters[3]) < FewestMovesAtEnd || step > LargestTurnStep * span)
        {
            return null;
        }

        // Another period is believed only of a signal that has travelled the whole way.
        bool Fits(double period) => period >= span && jumps.All(row => period - trace.Steps[row] <= WrapSteps * step);
        bool Holds(double period) => (trace.Min >= 0 && trace.Max <= period) || Math.Max(-trace.Min, trace.Max) <= HalfTurn * period;
        double[] others = quarters.Min() >= FewestMovesAtEnd ? [RoundNumbers.Shortest(span + (step / 2), step / 2)] : [];
        return UsualPeriods.Where(Holds).Concat(others).FirstOrDefault(Fits) is > 0 and var found ? (found, jumps) : null;
    }
}
