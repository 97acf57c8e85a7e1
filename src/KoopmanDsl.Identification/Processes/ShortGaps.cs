using static KoopmanDsl.Identification.Processes.ProcessThresholds;

namespace KoopmanDsl.Identification.Processes;

/// <summary>Joins episodes across gaps in which the plant can have done little. The drivers hold, and the outputs move evenly.</summary>
/// <remarks>Each episode has a level and a start of its own, so a few lost readings would cut a step off from its response.</remarks>
internal sealed class ShortGaps
{
    private readonly ProcessLog _log;
    private readonly int _drivers;
    private readonly double[] _spans;

    // The most samples over which every signal usually moves little.
    private readonly int _reach;

    private ShortGaps(ProcessLog log, int drivers)
    {
        (_log, _drivers, _spans) = (log, drivers, [.. log.Columns.Select(column => column.Max() - column.Min())]);
        _reach = Enumerable.Range(0, int.Log2(LongestBridge) + 1).Select(power => 1 << power).TakeWhile(IsBrief).LastOrDefault();
    }

    /// <param name="log">The log.</param>
    /// <param name="drivers">The number of its inputs and disturbances.</param>
    /// <param name="missed">For each episode, the samples that were lost before it. Null where it does not follow a gap.</param>
    public static ProcessLog Bridged(ProcessLog log, int drivers, IReadOnlyList<int?> missed)
    {
        if (missed.All(samples => samples is null))
        {
            return log;
        }

        var gaps = new ShortGaps(log, drivers);
        List<double>[] columns = [.. log.Columns.Select(_ => new List<double>())];
        List<(int Start, int Length)> episodes = [];
        foreach (((int start, int length), int? lost) in log.Episodes.Zip(missed))
        {
            bool isBridged = episodes.Count > 0 && lost is not null && gaps.CanBridge(start, lost.Value);
            int filled = isBridged ? lost!.Value : 0;
            if (isBridged)
            {
                episodes[^1] = (episodes[^1].Start, episodes[^1].Length + filled + length);
            }
            else
            {
                episodes.Add((columns[0].Count, length));
            }

            for (int signal = 0; signal < columns.Length; signal++)
            {
                columns[signal].AddRange(gaps.Filling(signal, start, filled));
                columns[signal].AddRange(log.Columns[signal].AsSpan(start, length));
            }
        }

        return log with { Columns = [.. columns.Select(column => column.ToArray())], Episodes = episodes };
    }

    private bool IsBrief(int samples) => samples < _log.Rows && _log.Columns.Zip(_spans).All(
        signal => signal.First.Zip(signal.First.Skip(samples), (a, b) => Math.Abs(b - a)).Average() <= UsualBridgedMove * signal.Second);

    /// <summary>A logger often stalls just as it sends a step. That leaves the step's time in doubt, so such a gap must be tiny.</summary>
    private bool CanBridge(int row, int missed) => missed < _reach && Enumerable.Range(0, _spans.Length).All(
        signal => (signal < _drivers && missed <= MostMissedAtStep) || Math.Abs(Jump(signal, row)) <= MostBridgedMove * _spans[signal]);

    private double Jump(int signal, int row) => _log.Columns[signal][row] - _log.Columns[signal][row - 1];

    private IEnumerable<double> Filling(int signal, int row, int missed) => Enumerable.Range(1, missed)
        .Select(k => _log.Columns[signal][row - 1] + (signal < _drivers ? 0 : Jump(signal, row) * k / (missed + 1)));
}
