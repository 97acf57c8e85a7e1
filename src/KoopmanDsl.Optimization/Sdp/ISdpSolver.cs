namespace KoopmanDsl.Optimization.Sdp;

/// <summary>When a solve may stop.</summary>
internal sealed record SdpSettings
{
    /// <summary>The relative duality gap at which a feasible pair is optimal.</summary>
    public double GapTolerance { get; init; } = 1e-8;

    /// <summary>The relative residual below which a point is feasible.</summary>
    public double FeasibilityTolerance { get; init; } = 1e-8;

    public int MaxIterations { get; init; } = 100;
}

/// <summary>A semidefinite solver. Nothing trusts its answer: a design goes through the exact check.</summary>
internal interface ISdpSolver
{
    SdpSolution Solve(SdpProblem problem, SdpSettings settings, CancellationToken cancellation = default);
}
