namespace KoopmanDsl.Design.Structured;

/// <summary>How a bound fared, before it was widened, on windows that it was not fitted to.</summary>
/// <remarks>Neighbouring windows of a log share samples and disturbances, so a stretch of them counts once.</remarks>
/// <param name="Windows">The windows that were held out.</param>
/// <param name="Stretches">How many stretches they were cut into.</param>
/// <param name="Broken">The stretches in which some window broke the bound.</param>
/// <param name="Worst">The largest residual, as a multiple of the bound.</param>
internal sealed record HeldOut(int Windows, int Stretches, int Broken, double Worst)
{
    private const int MostStretches = 20;
    private const int ShortestStretch = 5;

    /// <summary>Counts from each held-out residual over its bound, in the order of the log.</summary>
    public static HeldOut Of(IReadOnlyList<double> ratios)
    {
        int stretches = Math.Clamp(ratios.Count / ShortestStretch, 1, MostStretches);
        int broken =
            ratios.Index().Where(ratio => ratio.Item > 1).DistinctBy(ratio => (long)ratio.Index * stretches / ratios.Count).Count();
        return new(ratios.Count, stretches, broken, ratios.Max());
    }

    public override string ToString() =>
        Invariant($"The last {Windows} windows were held out. Before it was widened, the bound ")
        + (Broken == 0
            ? Invariant($"held in {(Stretches == 1 ? "their one stretch" : $"all {Stretches} stretches of them")}.")
            : Invariant($"broke in {Broken} of {Stretches} stretches of them, at worst by a factor of {Worst:0.00}."));
}
