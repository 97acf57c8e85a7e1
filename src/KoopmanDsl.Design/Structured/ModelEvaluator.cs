using KoopmanDsl.Optimization.Matrices;
using KoopmanDsl.Verification.Structured;

namespace KoopmanDsl.Design.Structured;

/// <summary>Evaluates an <see cref="UncertainModel"/> at windows and inputs, given as deviations in the user's units.</summary>
internal sealed class ModelEvaluator(UncertainModel model)
{
    private readonly double[][] _toUnit = model.ResidualScale.ToMatrix().LowerInverse().ToRowArrays();

    /// <summary>T⁻¹.</summary>
    public double[][] ToWhite { get; } = model.Whitening.ToMatrix().ScaledInverse().ToRowArrays();

    public double[] Predict(ReadOnlySpan<double> window, ReadOnlySpan<double> input)
    {
        double[] variables = Variables(window, input);
        return [.. model.Outputs.Select(output => output.Evaluate(variables))];
    }

    /// <summary>‖r‖ for this difference between the measured and the predicted outputs.</summary>
    public double Residual(ReadOnlySpan<double> error) => Math.Sqrt(_toUnit.SquaredNorm(error));

    /// <summary>The most that the model allows ‖r‖ to be.</summary>
    public double Bound(ReadOnlySpan<double> window, ReadOnlySpan<double> input) =>
        Math.Sqrt(model.Bound.SquaredNorm(Variables(window, input)) + (model.Epsilon * model.Epsilon));

    /// <summary>How far ‖r‖ = 1 can move an output, in its units.</summary>
    public double Unit(int output) => Math.Sqrt(VectorOps.SquaredNorm(model.ResidualScale[output]));

    private double[] Variables(ReadOnlySpan<double> window, ReadOnlySpan<double> input) => [.. ToWhite.Times(window), .. input];
}
