using System.Runtime.CompilerServices;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Optimization.Fitting;
using KoopmanDsl.Optimization.Matrices;
using static KoopmanDsl.Identification.Prediction.FitThresholds;

namespace KoopmanDsl.Identification.Prediction;

/// <summary>The weighted squared error of free runs and, on request, its linearisation in the kept coefficients.</summary>
internal sealed class FreeRunCost : FreeRun
{
    private readonly Predictor _predictor;
    private readonly WindowLayout _layout;
    private readonly double[] _weights, _gradient, _row;
    private readonly int[][] _terms;
    private readonly LeastSquares? _problem;

    // The derivatives in the coefficients of the window's outputs, oldest first, then of the outputs being predicted.
    private readonly double[][] _sensitivities;
    private double _cost;

    public FreeRunCost(Predictor predictor, int length, double[] weights, int[][] terms, LeastSquares? problem)
        : base(predictor.Lifting, predictor.Start, warmup: 0, length)
    {
        (_predictor, _layout, _weights, _terms, _problem) = (predictor, predictor.Regressors.Layout, weights, terms, problem);
        (_gradient, _row) = (new double[predictor.Regressors.Observables.Size], new double[terms.Sum(kept => kept.Length)]);
        _sensitivities = [.. Enumerable.Range(0, (_layout.OutputDelay + 1) * _layout.Outputs).Select(_ => new double[_row.Length])];
    }

    public double Measure(DataSet data, CancellationToken cancellation)
    {
        Run(data, cancellation);
        return _cost;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override bool Compare(ReadOnlySpan<double> predicted, ReadOnlySpan<double> measured)
    {
        bool isNear = true;
        if (_problem is not null)
        {
            Propagate();
        }

        for (int i = 0; i < predicted.Length; i++)
        {
            double error = _weights[i] * (measured[i] - predicted[i]);
            _cost += error * error;
            isNear &= Math.Abs(error) <= LargestError;
            if (_problem is not null)
            {
                VectorOps.Multiply(_weights[i], _sensitivities[^(predicted.Length - i)], _row);
                if (VectorOps.Norm(_row) < LargestSensitivity && Math.Abs(error) < LargestSensitivity)
                {
                    _problem.Add(_row, new(in error));
                }
            }
        }

        return isNear;
    }

    // ∂y/∂θ is the regressors, plus ∂y/∂ξ times the sensitivities of the outputs in ξ that this run predicted.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Propagate()
    {
        int p = _layout.Outputs, past = _sensitivities.Length - p;
        for (int i = 0; i < past; i++)
        {
            (_sensitivities[i], _sensitivities[i + p]) = (_sensitivities[i + p], _sensitivities[i]);
        }

        ReadOnlySpan<double> values = _predictor.Values;
        for (int output = 0, unknown = 0; output < p; output++)
        {
            double[] sensitivity = _sensitivities[past + output];
            Array.Clear(sensitivity);
            foreach (int term in _terms[output])
            {
                sensitivity[unknown++] = values[term];
            }

            _predictor.Regressors.Differentiate(_predictor.Coefficients[output], values, _gradient);
            for (int entry = past - (Math.Min(Step, _layout.OutputDelay) * p); entry < past; entry++)
            {
                VectorOps.AddScaled(_gradient[_layout.FirstOutput + entry], _sensitivities[entry], sensitivity);
            }
        }
    }
}
