using MathNet.Numerics.Statistics;
using static KoopmanDsl.Design.Auditing.AuditThresholds;

namespace KoopmanDsl.Design.Auditing;

/// <summary>Finds where a loop was moved from outside.</summary>
/// <remarks>Elsewhere its inputs only answer the loads and the noise, and a fit takes some of that answer for their cause.</remarks>
internal static class Moves
{
    /// <summary>The stretches about each move of any output, joined where they meet. None in a quiet log.</summary>
    /// <param name="log">The log of a loop with set points.</param>
    /// <param name="paces">The time in which each output answers, in samples.</param>
    public static List<(int Start, int Length)> In(RoutineLog log, double[] paces)
    {
        int reach = (int)Math.Min(Math.Max(PacesAbout * paces.Max(), LeastRows), log.Signals.Rows);
        List<(int Start, int Length)> stretches = [];
        foreach ((int start, int length) in log.Signals.Episodes.Where(episode => episode.Length >= LeastEpisode))
        {
            Range rows = start..(start + length);
            IEnumerable<int> moves =
                paces.SelectMany((pace, output) => Of(log, output, rows, (int)Math.Max(SteadyPaces * pace, LeastEpisode)));
            foreach (int row in moves.Order())
            {
                (int from, int to) = (start + Math.Max(row - reach, 0), start + Math.Min(row + reach, length));
                if (stretches is [.., var last] && last.Start >= start && last.Start + last.Length >= from)
                {
                    stretches[^1] = (last.Start, to - last.Start);
                }
                else
                {
                    stretches.Add((from, to - from));
                }
            }
        }

        return stretches;
    }

    private static IEnumerable<int> Of(RoutineLog log, int output, Range rows, int steady)
    {
        (double[] readings, double least) = (log.Readings(output)[rows], log.Resolution(output));
        if (log.SetPoint(output)?[rows] is { } points)
        {
            double error = Math.Max(readings.Zip(points, (reading, point) => Math.Abs(reading - point)).Median(), least);
            bool HasStepped(int row) => Math.Abs(points[row] - points[Math.Max(row - steady, 0)]) > StepOverError * error;
            int[] steps = [.. Enumerable.Range(0, points.Length).Where(HasStepped)];
            if (steps.Length > 0)
            {
                return steps;
            }
        }

        // A loop brings its output back after a load, so one that rests at a new level was sent there. One step of a
        // coarse sensor is no new level.
        int stride = Math.Max(steady / Alignments, 1), gap = steady / 2;
        bool IsNewLevel(int row)
        {
            (double[] before, double[] after) = (readings[(row - steady)..row], readings[(row + gap)..(row + gap + steady)]);
            double scatter = before.InterquartileRange() + after.InterquartileRange() + (2 * least);
            return Math.Abs(after.Median() - before.Median()) > LevelOverScatter * scatter;
        }

        return Enumerable.Range(0, readings.Length / stride).Select(i => steady + (i * stride))
            .TakeWhile(row => row + gap + steady <= readings.Length).Where(IsNewLevel);
    }
}
