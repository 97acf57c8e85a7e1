using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design.Regulators;

/// <summary>What a search asks of a regulator's law. Inputs and features are deviations from the operating point.</summary>
internal static class ControlLaws
{
    public static double LevelAt(this ControlLaw law, ReadOnlySpan<double> features) => law.Level.SquaredNorm(features);

    /// <summary>G⁻¹: the region is the image of the unit ball under it.</summary>
    public static Matrix<double> Shape(this ControlLaw law) => law.SquareLevel().ToMatrix().Transpose().ScaledInverse().Transpose();

    /// <summary>The most that each newest output can deviate in the region.</summary>
    public static double[] Reach(this ControlLaw law, LiftingSpec lifting) =>
        [.. law.Shape().RowNorms(2).Skip(lifting.Layout().NewestOutput).Take(lifting.Outputs.Count)];

    public static double[] Evaluate(this ControlLaw law, double[] features)
    {
        double denominator = law.Denominator?.Evaluate(features) ?? 1;
        return [.. law.Numerators.Select(numerator => numerator.Evaluate(features) / denominator)];
    }
}
