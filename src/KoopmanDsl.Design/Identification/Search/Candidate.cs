namespace KoopmanDsl.Design;

/// <summary>A lifting, and how its model ran on rows that it was not fitted to.</summary>
/// <param name="Lifting">Everything that its attributes say.</param>
/// <param name="Error">The free-run error over all held-out rows.</param>
/// <param name="RelativeError">The RMS over the outputs of each one's error over its standard deviation. NaN after a divergence.</param>
internal sealed record Candidate(LiftingSpec Lifting, FreeRunError Error, double RelativeError)
{
    // Errors this small are rounding, so that on exact data the simplest exact model leads.
    private const double Exact = 1e-9;

    /// <summary>By error, then by simplicity. Those that diverge come last, the latest to do so first.</summary>
    public static IReadOnlyList<Candidate> Ranked(IEnumerable<Candidate> candidates) =>
    [
        .. candidates
            .OrderBy(c => c.Error.Divergence is { } divergence ? (1, -divergence.Step) : (0, Math.Max(Exact, c.RelativeError)))
            .ThenBy(c => (c.Lifting.Degree, c.Lifting.RegressorCount(), c.Lifting.Horizon, c.Lifting.Terms > 0, c.Lifting.Ridge)),
    ];

    public bool IsExact => RelativeError <= Exact;
}
