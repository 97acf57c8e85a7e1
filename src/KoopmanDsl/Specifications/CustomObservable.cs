namespace KoopmanDsl;

/// <summary>A dictionary function beside the monomials. It must vanish at the operating point.</summary>
/// <param name="Name">The name of its entry in Ψ.</param>
/// <param name="Evaluate">The function of the window ξ, in the user's units.</param>
public sealed record CustomObservable(string Name, Func<ReadOnlySpan<double>, double> Evaluate)
{
    /// <summary>
    /// An upper bound on the norm of its gradient inside the signal ranges. Only the noise term of the paper's method needs it.
    /// </summary>
    public double LipschitzBound { get; init; } = double.PositiveInfinity;
}
