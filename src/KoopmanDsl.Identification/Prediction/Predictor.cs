using System.Runtime.CompilerServices;
using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Optimization.Matrices;

namespace KoopmanDsl.Identification.Prediction;

/// <summary>The rows of a surrogate that predict the outputs. It works on deviations, and its scratch space serves one thread.</summary>
internal sealed class Predictor(Regressors regressors, double[][] coefficients) : WindowPlant(regressors.Lifting)
{
    private readonly double[] _values = new double[regressors.Count];

    public Regressors Regressors => regressors;

    /// <summary>A row for each output, and a column for each regressor.</summary>
    public double[][] Coefficients => coefficients;

    /// <summary>The regressors of the latest prediction.</summary>
    public ReadOnlySpan<double> Values => _values;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Predict(ReadOnlySpan<double> window, ReadOnlySpan<double> input, Span<double> output)
    {
        regressors.Evaluate(window, input, _values);
        for (int i = 0; i < coefficients.Length; i++)
        {
            output[i] = VectorOps.Dot(coefficients[i], _values);
        }
    }
}
