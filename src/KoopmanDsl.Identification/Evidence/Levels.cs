using static KoopmanDsl.Identification.Evidence.EvidenceThresholds;

namespace KoopmanDsl.Identification.Evidence;

/// <summary>Counts the levels at which a signal was logged, through the noise of its own measurement.</summary>
internal static class Levels
{
    /// <summary>Counting stops here.</summary>
    private const int Many = 6;

    public static int Of(History history, int signal)
    {
        List<double> values = [.. history.RowsWith(0, 0, MostSampledRows).Select(row => history[row][signal]).Order()];
        double width = LevelWidth * (history.Spans[signal].High - history.Spans[signal].Low), stray = InTransit * values.Count;
        int levels = 0;
        for (; values.Count > stray && levels < Many; levels++)
        {
            (int First, int Count) densest = (0, 0);
            for (int first = 0, end = 0; first < values.Count; first++)
            {
                while (end < values.Count && values[end] <= values[first] + width)
                {
                    end++;
                }

                densest = end - first > densest.Count ? (first, end - first) : densest;
            }

            values.RemoveRange(densest.First, densest.Count);
        }

        return Math.Max(levels, Held(history, signal, width));
    }

    // A pulse is a level however small a share of the log it is, since an actuator that stands still is not travelling.
    private static int Held(History history, int signal, double width)
    {
        List<double> levels = [];
        for (int row = 1, rows = 1; row < history.Rows && levels.Count < Many; row++)
        {
            double value = history[row][signal];
            rows = value == history[row - 1][signal] ? rows + 1 : 1;
            if (rows == HeldRows && levels.TrueForAll(level => Math.Abs(level - value) > width))
            {
                levels.Add(value);
            }
        }

        return levels.Count;
    }
}
