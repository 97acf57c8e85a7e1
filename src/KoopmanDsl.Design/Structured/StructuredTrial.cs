using KoopmanDsl.Model.Designs.Structured;
using KoopmanDsl.Optimization.Sdp;
using KoopmanDsl.Verification.Structured;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design.Structured;

/// <summary>What a search chooses in one <c>Structured</c> program.</summary>
/// <param name="Law">The form of the law.</param>
/// <param name="Bound">The model with its bound, and how that fared on held-out windows.</param>
/// <param name="Ball">The lower-triangular map from the program's unit ball to the whitened window.</param>
/// <param name="Spread">A lower-triangular factor of the second moment of the whitened windows that the region is to hold.</param>
/// <param name="DecayRate">λ.</param>
internal sealed record StructuredSetting(
    StructuredShape Law, (UncertainModel Model, HeldOut Test) Bound, Matrix<double> Ball, Matrix<double> Spread, double DecayRate)
{
    /// <summary>The least eigenvalue of each Gram matrix: by default far above rounding, and far below P.</summary>
    public double Margin { get; init; } = 1e-7;

    /// <summary>What the size counts for beside τ, with noise. A little keeps the region from flattening where no noise reaches.</summary>
    public double SizeWeight { get; init; } = 0.01;
}

/// <summary>One program and its outcome.</summary>
/// <param name="Setting">The program.</param>
/// <param name="Status">How the solver ended.</param>
/// <param name="Candidate">The law, or null.</param>
/// <param name="Score">A logarithm: with noise of how low the level is, and without of how much the region holds. −∞ with no law.</param>
internal sealed record StructuredTrial(StructuredSetting Setting, SdpStatus Status, StructuredCandidate? Candidate, double Score);
