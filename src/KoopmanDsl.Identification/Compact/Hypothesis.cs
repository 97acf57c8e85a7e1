using KoopmanDsl.Model.Processes;
using static KoopmanDsl.Identification.Compact.CompactThresholds;

namespace KoopmanDsl.Identification.Compact;

/// <summary>All of one output's model in which its errors are not linear. Times are in blocks.</summary>
/// <param name="Paths">One for each input and disturbance.</param>
/// <param name="Start">What is known of each episode's start.</param>
/// <param name="Corner">The frequency below which the load outweighs the noise. 0 is no load.</param>
/// <param name="Colour">The correlation of the noise from one block to the next.</param>
internal sealed record Hypothesis(PathGuess[] Paths, StartKind Start, double Corner = 0, double Colour = 0)
{
    /// <summary>In place of a path's number, this stands for the noise, whose parameters are the corner and the colour.</summary>
    private const int Noise = -1;

    /// <summary>Whether the plant is taken to start from rest, under a load that is about as slow as the log.</summary>
    public bool IsStepTest { get; init; }

    /// <summary>The least lag through which the load acts, where a path that is left out here gives it.</summary>
    public double OtherLag { get; init; }

    public static (int Path, int Index)[] NoiseParameters { get; } = [(Noise, 0), (Noise, 1)];

    /// <summary>The lag through which the load acts: the slowest of the commanded inputs.</summary>
    public double LoadLag(int inputs) => Math.Max(Paths.Take(inputs).Max(path => path.Path.Slowest), Math.Max(OtherLag, QuickestLag));

    /// <summary>Those of one path, or of all.</summary>
    public IEnumerable<(int Path, int Index)> Parameters(int? only = null) =>
        from path in Enumerable.Range(0, Paths.Length)
        where (only ?? path) == path
        from parameter in Paths[path].Parameters
        select (path, (int)parameter);

    public Hypothesis With(int path, PathGuess guess)
    {
        PathGuess[] paths = [.. Paths];
        paths[path] = guess;
        return this with { Paths = paths };
    }

    /// <summary>The lowest corner at which a log could show a load at all.</summary>
    public static double LowestCorner(BlockedLog log) => SlowestShown / log.Longest;

    /// <summary>With the nearest corner that is allowed.</summary>
    public Hypothesis WithCorner(double corner, BlockedLog log) =>
        this with { Corner = Math.Clamp(corner, LowestCorner(log), IsStepTest ? Math.Tau / log.Longest : HighestCorner) };

    /// <inheritdoc cref="PathGuess.Moved"/>
    public Hypothesis Moved((int Path, int Index) parameter, double by, BlockedLog log) => parameter switch
    {
        (Noise, 0) => WithCorner(Corner * Math.Exp(by), log),
        (Noise, _) => this with { Colour = Math.Clamp(Colour + (by / 2), 0, MostColour) },
        _ => With(parameter.Path, Paths[parameter.Path].Moved((PathParameter)parameter.Index, by, log)),
    };

    public Hypothesis Moved((int Path, int Index)[] parameters, double[] steps, double share, BlockedLog log) =>
        parameters.Zip(steps).Aggregate(this, (moved, step) => moved.Moved(step.First, share * step.Second, log));
}
