using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Processes;
using static KoopmanDsl.Identification.Compact.CompactThresholds;

namespace KoopmanDsl.Identification.Compact;

/// <summary>Finds a lag and a dead time for each path from a grid, and from those the blocks in which to look closer.</summary>
internal static class LagScan
{
    /// <summary>The log in blocks that suit an output, and its lags in free run. Null if no input or disturbance moves.</summary>
    /// <remarks>No load is allowed for here. At a real sensor's full rate it could explain the whole response.</remarks>
    public static Estimate? TimeScale(ProcessLog log, ProcessWindow window, int output, Hypothesis setting, Action<int> onPath)
    {
        for (int stride = Odd(Math.Min((log.Rows / ScannedRows) + 1, log.TypicalEpisode / LeastBlocks)); ; stride = Odd(stride / 5))
        {
            var thinned = new BlockedLog(log.Shortened(2 * ScannedRows * stride), window, stride, 1);
            var target = new FitTarget(thinned, thinned.Means(output));
            StartKind[] starts = setting.IsStepTest ? [StartKind.Rest]
                : window.Drivers > FewPaths ? [StartKind.Settling]
                : [StartKind.Rest, OpenStart(log, window)];
            Estimate lags = starts.Select(start => Scan(target, setting with { Start = start }, onPath))
                .Select(found => found.Hypothesis.Parameters().ToArray() is [_, ..] free ? found.Descended(free, 10) : found)
                .MinBy(found => found.Score)!;
            PathGuess path = lags.Hypothesis.Paths[lags.MainInput];
            if (path.Shape == Shape.None)
            {
                return null;
            }

            if (stride == 1 || path.Lag + path.DeadTime >= ResolvedSamples)
            {
                return InBlocks(log, lags, output);
            }
        }
    }

    /// <summary>The simplest start that is not rest.</summary>
    public static StartKind OpenStart(ProcessLog log, ProcessWindow window) =>
        Enumerable.Range(0, window.Inputs).All(log.KnowsBefore) ? StartKind.Settling : StartKind.UnknownInput;

    /// <summary>Gives each path in turn the lag and the dead time that best explain what the others leave.</summary>
    /// <param name="target">The readings.</param>
    /// <param name="setting">The start and the noise.</param>
    /// <param name="onPath">Is told of each path that is begun.</param>
    public static Estimate Scan(FitTarget target, Hypothesis setting, Action<int> onPath)
    {
        BlockedLog log = target.Log;
        Hypothesis empty = setting with { Paths = [.. log.Ranges.Select(_ => PathGuess.None)] };
        int[] moving = [.. Enumerable.Range(0, log.Ranges.Length).Where(path => log.Ranges[path].Low < log.Ranges[path].High)];
        var all = new Estimate(target, empty);
        Estimate Scanned(Estimate from, int path)
        {
            onPath(path);
            return Rescan(from, path);
        }

        if (moving.Length <= 1)
        {
            return moving.Aggregate(all, Scanned);
        }

        // An early step with a long dead time can take the credit for a later one of another input, so the best alone goes first.
        int[] order = [.. moving.OrderBy(path => Scanned(all, path).Score)];
        return order.Concat(order).Aggregate(all, Scanned);
    }

    /// <summary>Gives one path the lag and the dead time that best explain what the others leave.</summary>
    public static Estimate Rescan(Estimate all, int path)
    {
        FitTarget left = all.Target with { Readings = all.Unexplained(except: path) };
        Hypothesis alone = all.Hypothesis with { Paths = [.. all.Hypothesis.Paths.Select(_ => PathGuess.None)] };
        double otherLag = all.Hypothesis.With(path, PathGuess.None).LoadLag(all.Log.Window.Inputs);
        alone = alone with { OtherLag = otherLag };
        Estimate? last = null;
        PathGuess best = Grid(all.Log, isCoarse: path >= all.Log.Window.Inputs)
            .MinBy(guess => (last = new(left, alone.With(path, guess), last)).Deviance)!;
        return all.For(all.Hypothesis.With(path, best));
    }

    private static IEnumerable<PathGuess> Grid(BlockedLog log, bool isCoarse)
    {
        double least = Math.Max(1.0 / log.Block, FinestScan * log.Longest);
        for (double lag = least; lag < 6 * log.Longest; lag *= isCoarse ? 5 : 3)
        {
            // A dead time shows only beside the lag, so short ones are passed over for a slow lag.
            double finest = Math.Max(least, Math.Min(lag, LongestShown * log.Longest) / 8);
            for (double deadTime = 0; 2 * deadTime < log.Longest; deadTime += Math.Max(finest, deadTime * (isCoarse ? 1 : DeadTimeGrowth)))
            {
                yield return new(Shape.Lag, deadTime, lag);
            }
        }
    }

    /// <summary>The same lags, in the blocks that suit them.</summary>
    public static Estimate InBlocks(ProcessLog log, Estimate lags, int output)
    {
        (double lag, double deadTime) = (lags.Paths[lags.MainInput].Lag, lags.Paths[lags.MainInput].DeadTime);
        double response = Math.Min(lag, log.TypicalEpisode) + deadTime;
        double finest = Math.Max(Math.Max(deadTime / BlocksPerDeadTime, response / MostBlocksPerResponse), (double)log.Rows / MostBlocks);
        int room = Math.Min(log.Rows / LeastBlocks, log.TypicalEpisode / LeastBlocksPerEpisode);
        double longest = Math.Min(response / BlocksPerResponse, room);
        int rows = Math.Max((int)Math.Min(Math.Ceiling(finest), longest), 1), stride = Odd(rows / SamplesPerBlock);
        var blocked = new BlockedLog(log.Shortened(2 * MostBlocks * rows), lags.Log.Window, stride, rows / stride);
        double scale = (double)lags.Log.RowsPerBlock / blocked.RowsPerBlock;
        PathGuess[] paths =
            [.. lags.Hypothesis.Paths.Select(path => path with { Lag = scale * path.Lag, DeadTime = scale * path.DeadTime })];
        return new(new(blocked, blocked.Means(output)), lags.Hypothesis with { Paths = paths, Corner = 0, Colour = 0 });
    }

    private static int Odd(int most) => Math.Max((most - 1) | 1, 1);
}
