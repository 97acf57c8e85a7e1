using KoopmanDsl.Model.Processes;

namespace KoopmanDsl.Model.Designs.Tracking;

/// <summary>What is kept of one set point's announced changes: a Laguerre filter of the old ones, then one for each sample.</summary>
/// <remarks>The filter is the window's own, since a law remembers a change for as long as its window does.</remarks>
/// <param name="Ahead">The changes to come.</param>
/// <param name="Behind">Those before the present one that are kept as they were.</param>
/// <param name="Window">The law's.</param>
internal sealed record PreviewLine(int Ahead, int Behind, ProcessWindow Window)
{
    /// <summary>The time constants after which the filter holds less than single precision can tell.</summary>
    private const double Lifetimes = 24;

    /// <summary>The place of the oldest change that is kept as it was. The filter comes before it.</summary>
    public int Oldest => Window.Delay;

    /// <summary>That of the change from the last sample to this one.</summary>
    public int Present => Oldest + Behind;

    public int Length => Present + 1 + Ahead;

    /// <summary>For how many samples a change is of any account, once it is no longer to come.</summary>
    public int Memory => 1 + Behind + (int)Math.Min((Lifetimes + (2 * Window.Delay)) / (1 - Window.Pole), WatchThresholds.LongestSettling);

    /// <summary>Moves a line on by a sample, in which nothing new is announced.</summary>
    public void Advance(double[] lines, int start)
    {
        (double before, double after) = (lines[start + Oldest], lines[start + Oldest]);
        for (int i = start; i < start + Oldest; i++)
        {
            (before, after) = (lines[i], before + (Window.Pole * (lines[i] - after)));
            lines[i] = after;
        }

        Array.Copy(lines, start + Oldest + 1, lines, start + Oldest, Behind + Ahead);
        lines[start + Length - 1] = 0;
    }
}
