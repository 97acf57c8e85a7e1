using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Verification.Tracking;
using static KoopmanDsl.Design.Tracking.SlopeThresholds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>Where the log has been: a few thousand of its windows, and the calmer half of them.</summary>
internal sealed class LoggedWindows
{
    /// <param name="log">The windows.</param>
    /// <param name="isFromStart">Whether the model was fitted to the first rows of each episode too, which may hold its only step.</param>
    public LoggedWindows(FilteredLog log, bool isFromStart = false)
    {
        Log = log;
        ProcessWindow window = log.Window;
        int[] rows = isFromStart
            ? log.Log.UsableRows(1, window.Signals.Max(signal => signal.DeadTime), 0, MostWindows)
            : ProcessFit.Rows(log.Log, window, MostWindows);
        All = [.. rows.Select(row => (row, Read(row)))];
        double[] unrest =
            [.. All.Select(sample => Read(sample.Row + 1).Zip(sample.Window, (next, now) => (next - now) * (next - now)).Sum())];
        Calm = [.. Enumerable.Range(0, All.Count)
            .OrderBy(i => All[i].Window[window.Entry(window.Drivers, 0)])
            .Chunk((All.Count / Bands) + 1)
            .SelectMany(band => band.OrderBy(i => unrest[i]).Take((band.Length + 1) / 2))
            .Order()
            .Select(i => All[i])];

        Stretches = [.. Enumerable.Range(0, window.Outputs)
            .Select(output => All.Select(sample => log.Stretch(sample.Row, output)).ToArray())
            .Select(slopes => (Math.Sqrt(slopes.Average(slope => slope * slope)), Range(slopes, SteepShare).High))];

        double[] Read(int row)
        {
            double[] entries = new double[window.Size];
            log.Read(row, entries);
            return entries;
        }
    }

    public FilteredLog Log { get; }

    public IReadOnlyList<(int Row, double[] Window)> All { get; }

    public IReadOnlyList<(int Row, double[] Window)> Calm { get; }

    /// <summary>For each output, the RMS of its curve's slope, and the slope that only a tenth of the windows exceed.</summary>
    public (double Typical, double High)[] Stretches { get; }

    public static (double Low, double High) Range(IEnumerable<double> values, double trim = Trimmed)
    {
        double[] sorted = [.. values.Order()];
        int trimmed = (int)(trim * sorted.Length);
        return (sorted[trimmed], sorted[^(trimmed + 1)]);
    }

    public (double Low, double High) Range(int entry) => Range(All.Select(sample => sample.Window[entry]));

    /// <summary>Whether an entry takes enough values for a law to depend on it.</summary>
    public bool Varies(int entry) =>
        Range(entry) is var (low, high) && high - low > LeastRange && All.DistinctBy(s => s.Window[entry]).Skip(LeastLevels - 1).Any();

    public IEnumerable<(int Row, double[] Window)> Inside(ScheduleGrid grid) =>
        All.Where(sample => grid.Axes.All(axis => sample.Window[axis.Entry] >= axis.Low && sample.Window[axis.Entry] <= axis.High));
}
