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
/// <param name="X">x.</param>
/// <param name="Objective">cᵀx.</param>
/// <param name="DualObjective">F₀•Y, a lower bound on the optimum when the status is optimal or near it.</param>
/// <param name="Iterations">The interior-point steps taken.</param>
internal sealed record SdpSolution(SdpStatus Status, double[] X, double Objective, double DualObjective, int Iterations);
