using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Matrices;

namespace KoopmanDsl.Identification.Compact;

/// <summary>Runs a compact model's paths over a whole log, with no load.</summary>
internal static class CompactRun
{
    /// <summary>The readings less the free run, in the window's units. Each episode has the level and the start that fit best.</summary>
    public static double[] Errors(ProcessLog log, ProcessWindow window, int output, IReadOnlyList<ResponsePath> paths, StartKind start)
    {
        var rows = new BlockedLog(log, window, 1, 1);
        double[] errors = rows.Means(output);
        foreach ((int driver, ResponsePath path) in paths.Index().Where(path => path.Item.Gain != 0))
        {
            VectorOps.AddScaled(-path.Gain, rows.Response(driver, path), errors);
        }

        // Any shape but none will do, since the transients follow from the times alone.
        PathGuess[] guesses = [.. paths.Select(
            path => new PathGuess(path.Order == 0 ? Shape.None : Shape.Lag, path.DeadTime, path.Lag, path.Sum, path.Quick, path.Lead)
            {
                LagShare = path.LagShare,
            })];
        return new Whitener(rows, new(guesses, start)).Apply(errors);
    }

    /// <summary>The free run itself, in the user's units.</summary>
    public static double[] Output(ProcessLog log, ProcessWindow window, int output, IReadOnlyList<ResponsePath> paths, StartKind start)
    {
        (double[] readings, double scale) = (log.Columns[window.Drivers + output], window.Signals[window.Drivers + output].Scale);
        return [.. Errors(log, window, output, paths, start).Zip(readings, (error, reading) => reading - (error * scale))];
    }
}
