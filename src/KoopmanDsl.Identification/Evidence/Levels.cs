namespace KoopmanDsl.Identification.Evidence;

/// <summary>Counts the levels at which a signal was logged, through the noise of its own measurement.</summary>
internal static class Levels
{
    /// <summary>Counting stops here.</summary>
    private const int Many = 6;

    /// <summary>Values within this share of the signal's span are one level.</summary>
    private const double Width = 0.06;

    /// <summary>This share of the rows may lie between the levels, as they do while an actuator travels.</summary>
    private const double InTransit = 0.02;

    public static int Of(History history, int signal)
    {
        List<double> values = [.. history.RowsWith(0, 0, 4000).Select(row => history[row][signal]).Order()];
        double width = Width * (history.Spans[signal].High - history.Spans[signal].Low), stray = InTransit * values.Count;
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

        return levels;
    }
}
