using System.Runtime.CompilerServices;

namespace KoopmanDsl.Design;

/// <summary>The rows of a surrogate that predict the outputs. It works on deviations, and keeps scratch space, so one thread uses it.</summary>
internal sealed class Predictor(Regressors regressors, double[][] coefficients)
{
    // A free run has diverged when an output is this many widths of its range from the operating point.
    private const double DivergedWidths = 1000;

    private readonly double[] _values = new double[regressors.Count];
    private readonly double[] _limits = [.. regressors.Lifting.Outputs.Select(signal => DivergedWidths * (signal.Max - signal.Min))];

    public Regressors Regressors => regressors;

    /// <summary>A row for each output, and a column for each regressor.</summary>
    public double[][] Coefficients => coefficients;

    /// <summary>The regressors of the latest prediction.</summary>
    public ReadOnlySpan<double> Values => _values;

    /// <summary>Predicts the outputs that follow a window, and returns false if they have diverged.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Predict(ReadOnlySpan<double> window, ReadOnlySpan<double> input, Span<double> output)
    {
        regressors.Evaluate(window, input, _values);
        bool isBounded = true;
        for (int i = 0; i < coefficients.Length; i++)
        {
            output[i] = VectorOps.Dot(coefficients[i], _values);
            isBounded &= Math.Abs(output[i]) <= _limits[i];
        }

        return isBounded;
    }
}
