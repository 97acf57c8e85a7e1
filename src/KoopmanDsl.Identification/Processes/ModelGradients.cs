using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Identification.Processes.ProcessThresholds;

namespace KoopmanDsl.Identification.Processes;

/// <summary>A model's gradient by the window, and how uncertain the data leave it.</summary>
/// <remarks>
/// The gradient is linear in the coefficients and in a window's features: its terms, then the gradient of each custom observable.
/// So a weighted sum of features stands for that weighted sum of gradients.
/// </remarks>
internal sealed class ModelGradients
{
    private readonly FilteredLog _log;
    private readonly ProcessBasis _basis;
    private readonly int _size, _observables;
    private readonly double[][] _coefficients;
    private readonly Matrix<double>[] _covariances;

    public ModelGradients(LiftingSpec lifting, FilteredLog log, ProcessModel model, double addedNoise)
    {
        (_log, _basis) = (log, new(model.Window, model.Dictionary, lifting.Observables));
        (_size, _observables) = (model.Window.Size, lifting.Observables.Count);
        _coefficients = [.. model.Polynomials.Select(_basis.Coefficients)];
        int[] rows = ProcessFit.Rows(log.Log, model.Window);

        // Exact data cannot tell apart models that differ by a common factor. Those are one plant, and a little noise picks one of them.
        var regression = new ProcessRegression(log, _basis, rows, 0, Math.Max(addedNoise, 10 * RoundingError));
        double[] window = new double[_size];
        _covariances = [.. _coefficients.Select((theta, output) =>
        {
            // The sandwich G⁻¹(Σe²ψψᵀ)G⁻¹. Each e² counts as at least a little, so that an exact log leaves some doubt too.
            Matrix<double> filling = Linear.Gram(_basis.Size, rows.Length, (i, terms) =>
            {
                log.Read(rows[i], window);
                _basis.Evaluate(window, terms);
                double stretch = log.Stretch(rows[i], output), error = (log.Next(rows[i], output) - VectorOps.Dot(theta, terms)) / stretch;
                VectorOps.Scale(double.Hypot(error, RoundingError) / stretch, terms);
            });
            Matrix<double> factor = regression.Factor(output);
            return Solved(factor, Solved(factor, filling).Transpose()).Symmetrized();
        })];
    }

    public double[] Features(double[] window)
    {
        const double Nudge = 1e-6;
        double[] features = new double[_basis.Size + (_observables * _size)];
        _basis.Evaluate(window, features);
        for (int entry = 0; _observables > 0 && entry < _size; entry++)
        {
            double[] At(double shift) => _basis.Custom([.. window.Select((value, i) => i == entry ? value + shift : value)]);
            foreach ((int c, double slope) in At(Nudge).Zip(At(-Nudge), (above, below) => (above - below) / (2 * Nudge)).Index())
            {
                features[_basis.Size + (c * _size) + entry] = double.IsFinite(slope) ? slope : 0;
            }
        }

        return features;
    }

    public double Residual(int row, double[] features, int output) =>
        _log.Next(row, output) - VectorOps.Dot(_coefficients[output], features);

    public double[] Gradient(double[] features, int output)
    {
        double[] gradient = new double[_size], theta = _coefficients[output];
        Differentiate(features, (entry, term, value) => gradient[entry] += value * theta[term]);
        return gradient;
    }

    public Matrix<double> Covariance(double[] features, int output)
    {
        Matrix<double> derivatives = Linear.Zeros(_basis.Size, _size);
        Differentiate(features, (entry, term, value) => derivatives[term, entry] += value);
        return _covariances[output].Congruent(derivatives);
    }

    private static Matrix<double> Solved(Matrix<double> factor, Matrix<double> columns)
    {
        for (int column = 0; column < columns.ColumnCount; column++)
        {
            factor.SolveFactored(columns.ColumnSpan(column));
        }

        return columns;
    }

    /// <summary>Gives the parts that add up to the derivative of each term by each entry.</summary>
    private void Differentiate(double[] features, Action<int, int, double> add)
    {
        foreach ((int term, int variable, int lower) in _basis.Partials)
        {
            for (int entry = 0; variable >= _size && entry < _size; entry++)
            {
                add(entry, term, features[_basis.Size + ((variable - _size) * _size) + entry]);
            }

            if (variable < _size)
            {
                add(variable, term, features[lower]);
                add(_basis.NewestOf(variable), term, _basis.NewestOf(variable) == variable ? 0 : -features[lower]);
            }
        }
    }
}
