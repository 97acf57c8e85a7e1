namespace KoopmanDsl.Optimization.Sdp;

/// <summary>How a solve ended. "Primal" is the problem in x, as in SDPA.</summary>
internal enum SdpStatus
{
    Optimal,
    NearOptimal,
    PrimalInfeasible,
    DualInfeasible,
    Stalled,
    IterationLimit,
}

/// <summary>The best point that a solver reached.</summary>
/// <param name="Status">How the solve ended.</param>
/// <param name="X">x. When the dual is infeasible this is the certificate: cᵀx &lt; 0 and Σ xᵢFᵢ ⪰ 0 within the tolerance.</param>
/// <param name="Objective">cᵀx.</param>
/// <param name="DualObjective">F₀•Y, a lower bound on the optimum when the status is optimal or near it.</param>
/// <param name="Iterations">The interior-point steps taken.</param>
internal sealed record SdpSolution(SdpStatus Status, double[] X, double Objective, double DualObjective, int Iterations)
{
    /// <summary>
    /// Each block of Y, row by row, or its diagonal for a diagonal block.
    /// When the primal is infeasible this is the certificate: Y ⪰ 0, F₀•Y > 0 and every Fᵢ•Y is negligible beside it.
    /// </summary>
    public IReadOnlyList<double[]> Y { get; init; } = [];

    /// <summary>Where another solver was asked and this is not its answer, a sentence that says why.</summary>
    public string? Remark { get; init; }
}
