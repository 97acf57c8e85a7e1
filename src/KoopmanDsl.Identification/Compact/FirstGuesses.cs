using static KoopmanDsl.Identification.Compact.CompactThresholds;

namespace KoopmanDsl.Identification.Compact;

/// <summary>Where the search for each shape begins. A further lag or a zero takes the place of part of the dead time.</summary>
/// <param name="log">Gives the shortest and the longest time that can show.</param>
/// <param name="lag">The single lag that fits best.</param>
internal sealed class FirstGuesses(BlockedLog log, PathGuess lag)
{
    public PathGuess TwoLags => new(Shape.Pair, lag.DeadTime / 2, Sum: lag.Lag + Part(lag), Quick: Part(lag));

    public PathGuess Ringing => Math.Min(lag.Lag, LongestShown * log.Longest / 2) is var time
        ? new(Shape.Pair, Math.Max(lag.DeadTime - (time / 2), 0), Sum: time, Quick: time)
        : lag;

    public PathGuess DoubleLag => new(Shape.LagAndDoubleLag, lag.DeadTime / 3, lag.Lag, Sum: DoubleLagParts * Part(lag));

    public PathGuess Inverse(PathGuess pair) =>
        pair with { Shape = Shape.PairWithZero, DeadTime = pair.DeadTime / 3, Quick = pair.Quick + (Part(pair) / 2), Lead = -Part(pair) };

    public PathGuess Lead(PathGuess pair)
    {
        double slow = Slow(pair), sum = slow + lag.Lag;
        return new(Shape.PairWithZero, lag.DeadTime, Sum: sum, Quick: lag.Lag * slow / sum, Lead: TakenBack * slow);
    }

    public PathGuess WithLag(PathGuess pair) => pair with
    {
        Shape = pair.Shape == Shape.Pair ? Shape.LagAndPair : Shape.LagAndPairWithZero,
        DeadTime = pair.DeadTime / 2,
        Lag = Part(pair),
    };

    public PathGuess WithLagAndLead(PathGuess pair) =>
        pair with { Shape = Shape.LagAndPairWithZero, Lag = Slow(pair), Lead = TakenBack * Slow(pair) };

    /// <summary>Slow modes that add to a pair, take from it, or outweigh it, so that the output turns round.</summary>
    public IEnumerable<PathGuess> SlowModes(PathGuess pair) =>
        from factor in SlowFactors
        let slow = Math.Min(factor * (lag.Lag + lag.DeadTime), SlowestLag * log.Longest)
        from share in SlowShares
        select pair with { Shape = Shape.LagBesidePair, Lag = slow, LagShare = share };

    /// <summary>Half of a dead time, and a little lest that be nothing.</summary>
    private double Part(PathGuess path) => (path.DeadTime / 2) + (LeastPart / log.Block);

    private double Slow(PathGuess pair) => Math.Min(Slower * pair.Sum, log.Longest);
}
