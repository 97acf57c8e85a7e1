using KoopmanDsl.Optimization.Matrices;
using KoopmanDsl.Verification.Tracking;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design.Tracking;

/// <summary>The plant near one value of s, in the window's units: Δy⁺ = JΔφ + w, with wᵢ² ≤ ΔφᵀWᵢΔφ.</summary>
/// <param name="Slopes">J, with a row for each output.</param>
/// <param name="Spreads">Wᵢ.</param>
/// <param name="Multipliers">τᵢ, the weight of each output's bound beside the others.</param>
/// <param name="Noise">The RMS of each output's residual.</param>
internal sealed record LocalPlant(Matrix<double> Slopes, Matrix<double>[] Spreads, double[] Multipliers, double[] Noise)
{
    /// <summary>ΣτᵢWᵢ.</summary>
    public Matrix<double> Bound() => Spreads.Select((spread, i) => Multipliers[i] * spread).Sum();
}

/// <summary>What is assumed of the plant over a box: a <see cref="LocalPlant"/> at each knot, and weighted means between them.</summary>
internal sealed record SlopeSet(ScheduleGrid Grid, IReadOnlyList<LocalPlant> Knots)
{
    /// <summary>The same set on twice as many cells.</summary>
    public SlopeSet Halved => new(Grid.Halved, [.. Grid.Halved.Points.Select(At)]);

    /// <remarks>It is τW that is interpolated, not W, which keeps the proof's condition linear in each cell.</remarks>
    public LocalPlant At(double[] point)
    {
        (int Knot, double Weight)[] corners = Grid.Around(point);
        Matrix<double> Blend(Func<LocalPlant, Matrix<double>> part) => corners.Select(c => c.Weight * part(Knots[c.Knot])).Sum();
        double[] Mean(Func<LocalPlant, double[]> part) =>
            [.. part(Knots[0]).Select((_, i) => corners.Sum(c => c.Weight * part(Knots[c.Knot])[i]))];
        double[] multipliers = Mean(plant => plant.Multipliers);
        return new(
            Blend(plant => plant.Slopes),
            [.. multipliers.Select((tau, i) => Blend(plant => plant.Multipliers[i] / tau * plant.Spreads[i]))],
            multipliers,
            Mean(plant => plant.Noise));
    }
}

/// <summary>Reads a proof's slopes.</summary>
internal static class ProvenSlopes
{
    /// <summary>The plants for which it holds.</summary>
    public static SlopeSet Assumption(this TrackingProof proof) => new(proof.Grid, [.. proof.Knots.Select(
        knot => new LocalPlant(knot.Slopes.ToMatrix(), [.. knot.Spreads.Select(Symmetric)], knot.Multipliers, knot.Noise))]);

    private static Matrix<double> Symmetric(double[][] lower) =>
        Matrix<double>.Build.Dense(lower.Length, lower.Length, (i, j) => lower[Math.Max(i, j)][Math.Min(i, j)]);
}
