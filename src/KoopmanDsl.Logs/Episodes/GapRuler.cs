using KoopmanDsl.Logs.Time;

namespace KoopmanDsl.Logs.Episodes;

/// <summary>Counts the samples that each gap of one run took, by the times on either side, or with no clock by the lines.</summary>
internal sealed class GapRuler
{
    private RowBlock.Entry _last;
    private double _elapsed;
    private long _steps;

    /// <summary>The run's next chunk, with its <see cref="Chunk.Missed"/>.</summary>
    public Chunk Measured(Chunk chunk)
    {
        (RowBlock block, int row) = chunk.Origin!.Value;
        int rows = chunk.Outputs.Length / block.Outputs;
        (RowBlock.Entry before, RowBlock.Entry first) = (_last, block[row]);
        double steps = Math.Floor((Distance(before, first) * _steps / _elapsed) + TimeThresholds.EarlyStamp);
        _last = block[row + rows - 1];
        (_elapsed, _steps) = (_elapsed + Distance(first, _last), _steps + rows - 1);

        // With no clock, only a line that was left out tells a gap from the start of another recording.
        bool isGap = chunk.StartsEpisode && steps < int.MaxValue && (double.IsFinite(first.Time) ? first.Time >= before.Time : steps > 1);
        return isGap ? chunk with { Missed = Math.Max((int)steps - 1, 0) } : chunk;
    }

    private static double Distance(RowBlock.Entry from, RowBlock.Entry to) =>
        double.IsFinite(to.Time) ? to.Time - from.Time : to.Line - from.Line;
}
