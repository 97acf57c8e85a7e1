using KoopmanDsl.Design.Numerics;
using KoopmanDsl.Symbolics.Polynomials;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design.Designs;

/// <summary>
/// The coefficients that are emitted, and that a proof is about. Inputs and features are deviations from the operating point.
/// </summary>
/// <param name="IsLifted">Whether the features f are Ψ(ξ). Otherwise they are ξ.</param>
/// <param name="Level">G, square. The level is ‖Gf‖², and the certified region is where it is at most 1.</param>
/// <param name="Numerators">A polynomial in f for each input.</param>
/// <param name="Denominator">What divides the numerators, or null for 1.</param>
internal sealed record ControlLaw(bool IsLifted, double[][] Level, IReadOnlyList<Polynomial> Numerators, Polynomial? Denominator)
{
    public double LevelAt(ReadOnlySpan<double> features) => Level.SquaredNorm(features);

    /// <summary>G⁻¹: the region is the image of the unit ball under it.</summary>
    public Matrix<double> Shape() => Level.ToMatrix().Transpose().ScaledInverse().Transpose();

    public double[] Evaluate(double[] features)
    {
        double denominator = Denominator?.Evaluate(features) ?? 1;
        return [.. Numerators.Select(numerator => numerator.Evaluate(features) / denominator)];
    }
}
