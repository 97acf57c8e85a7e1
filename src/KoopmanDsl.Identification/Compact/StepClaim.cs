using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Matrices;
using static KoopmanDsl.Identification.Compact.CompactThresholds;

namespace KoopmanDsl.Identification.Compact;

/// <summary>Gives a few steps from rest the first claim on what the output does after them.</summary>
/// <remarks>
/// A quiet sensor shows every way in which a real plant departs from a shape. The likelihood then prefers to call the whole response a
/// load, and spends the path on some wrinkle, with any sign. Many moves cannot be mimicked so, and under feedback the load is real.
/// </remarks>
internal static class StepClaim
{
    /// <summary>The fits with a slow load from rest, if those explain an output that the likeliest fits put down to a load.</summary>
    /// <param name="log">The log.</param>
    /// <param name="likeliest">The fits with any load and start, the best first.</param>
    /// <param name="search">Makes the fits that share a hypothesis's bounds.</param>
    public static IReadOnlyList<Estimate> Preferred(
        ProcessLog log, IReadOnlyList<Estimate> likeliest, Func<Hypothesis, IReadOnlyList<Estimate>?> search)
    {
        // A start explains as well as a step does, unless it supposes an input that is known not to have been there.
        (Estimate first, int inputs) = (likeliest[0], likeliest[0].Log.Window.Inputs);
        bool isFalseStart = first.Hypothesis.Start is StartKind.UnknownInput or StartKind.AnyState
            && Enumerable.Range(0, inputs).All(input => KnowsRest(log, input));
        double left = Spread(first, first.Unexplained(), isFalseStart ? StartKind.Rest : first.Hypothesis.Start)
            / Spread(first, first.Target.Readings, StartKind.Rest);
        if (left < LargeLoad || !HasFewMoves(log, inputs) || search(new([], StartKind.Rest) { IsStepTest = true }) is not { } all)
        {
            return likeliest;
        }

        // A slow mode that turns the gain round is the load again under another name, and so is a ringing that the log is too short for.
        Estimate plain = all.First(fit => fit.Hypothesis.Paths.All(path => path.Lead == 0 && path.LagShare == 0));
        bool IsSound(Estimate fit) => Enumerable.Range(0, inputs)
            .All(input => fit.Gains[input] * plain.Gains[input] >= 0 && !RingsUnseen(fit.Paths[input], log.TypicalEpisode));
        Estimate[] claimed = [.. all.Where(IsSound)];
        bool explains = claimed is [var best, ..] && UnexplainedShare(best) < Math.Min(SmallLoad, left / 2);
        return explains && Enumerable.Range(0, inputs).All(input => HasRested(claimed[0], input)) ? claimed : likeliest;
    }

    public static int Moves(ProcessLog log, int input) =>
        log.Columns[input].Zip(log.Columns[input].Skip(1)).Count(pair => pair.First != pair.Second);

    public static bool HasFewMoves(ProcessLog log, int inputs) =>
        Enumerable.Range(0, inputs).All(input => Moves(log, input) <= FewMoves * log.Episodes.Count);

    /// <summary>The most rows for which an input keeps the value with which an episode begins.</summary>
    public static int FirstHold(ProcessLog log, int input) => log.Episodes.Max(
        run => log.Columns[input].Skip(run.Start).Take(run.Length).TakeWhile(u => u == log.Columns[input][run.Start]).Count());

    /// <summary>Whether an input's first value is known to be an old one: it is known, or held for long enough.</summary>
    public static bool HasRested(Estimate fit, int input)
    {
        (ProcessLog log, ResponsePath path) = (fit.Log.Log, fit.Paths[input]);
        return KnowsRest(log, input)
            || FirstHold(log, input) > RestShown * (path.DeadTime + Math.Min(path.Slowest, LongestShown * log.TypicalEpisode));
    }

    /// <summary>Whether an input's value before the log is declared, or it starts off.</summary>
    public static bool KnowsRest(ProcessLog log, int input) =>
        log.KnowsBefore(input) || log.Episodes.All(run => log.Columns[input][run.Start] == 0);

    /// <summary>Whether its damping ratio is under a half, and its period longer than so many rows.</summary>
    private static bool RingsUnseen(ResponsePath path, int rows) =>
        path.Quick > path.Sum && Math.Tau * Math.Sqrt(path.Sum * path.Quick) > rows;

    /// <summary>What the paths leave of the readings, as a share. A drift that was fitted counts in neither.</summary>
    private static double UnexplainedShare(Estimate fit) =>
        Spread(fit, fit.Unexplained(), fit.Hypothesis.Start) / Spread(fit, fit.Target.Readings, fit.Hypothesis.Start);

    /// <summary>The size of a series, less each episode's level and a start of this kind.</summary>
    private static double Spread(Estimate fit, double[] series, StartKind start) =>
        VectorOps.Norm(new Whitener(fit.Log, new(fit.Hypothesis.Paths, start)).Apply(series));
}
