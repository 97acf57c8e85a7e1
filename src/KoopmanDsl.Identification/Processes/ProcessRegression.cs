using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Identification.Processes.ProcessThresholds;

namespace KoopmanDsl.Identification.Processes;

/// <summary>Least squares for each next output on a basis, with the error on five stretches that are held out in turn.</summary>
/// <remarks>Errors are those of the scaled reading, so a row of an output with a learned curve is divided by the curve's slope.</remarks>
internal sealed class ProcessRegression
{
    public const int Folds = 5;

    private readonly int _size, _rows;
    private readonly double _ridge;
    private readonly (int Row, int Column, double Value)[] _noise;

    // For each output, and each stretch: the sums of the products of all terms and all next outputs. Outputs with no curve share theirs.
    private readonly Matrix<double>[][] _moments;

    /// <param name="log">The windows.</param>
    /// <param name="basis">The terms.</param>
    /// <param name="rows">The rows to fit.</param>
    /// <param name="ridge">The weight of the squared coefficients, with every term scaled to unit RMS.</param>
    /// <param name="addedNoise">Beside the readings' own, lest a term be prized for digits that no sensor gives.</param>
    /// <exception cref="KoopmanException">A term is not finite.</exception>
    public ProcessRegression(FilteredLog log, ProcessBasis basis, int[] rows, double ridge, double addedNoise = 0)
    {
        (_size, _rows, _ridge) = (basis.Size, rows.Length, Math.Max(ridge, LeastRidge));
        _noise = [.. basis.SensorNoise(log.Window.Pole).Select(entry => entry with { Value = addedNoise * addedNoise * entry.Value })];
        int outputs = log.Window.Outputs;
        double[] window = new double[log.Window.Size];
        Matrix<double>[]? plain = null;
        _moments = [.. Enumerable.Range(0, outputs).Select(output =>
            log.Window.Signals[log.Window.Drivers + output].Curve is null ? plain ??= Moments(output) : Moments(output))];
        if (!_moments.All(folds => folds.All(fold => double.IsFinite(fold.Trace()))))
        {
            throw new KoopmanException(
                Fault.InvalidArgument, "An observable is not finite at a window of the data. Make it finite wherever the signals go.");
        }

        Matrix<double>[] Moments(int output) => [.. Enumerable.Range(0, Folds).Select(fold =>
        {
            (int first, int end) = Stretch(fold, rows.Length);
            return Linear.Gram(_size + outputs, end - first, (i, terms) =>
            {
                int row = rows[first + i];
                log.Read(row, window);
                basis.Evaluate(window, terms);
                for (int j = 0; j < outputs; j++)
                {
                    terms[_size + j] = log.Next(row, j);
                }

                if (log.Stretch(row, output) is not 1 and double stretch)
                {
                    VectorOps.Scale(1 / stretch, terms);
                }
            });
        })];
    }

    /// <summary>The Cholesky factor of the sum of the products of the terms over all rows, with the ridge.</summary>
    public Matrix<double> Factor(int output) => Factored(Total(output));

    public double[] Coefficients(int output) => Solve(Factor(output), Total(output), output, _size);

    /// <summary>Those of the fit that leaves one stretch out.</summary>
    public double[] Coefficients(int output, int fold)
    {
        Matrix<double> rest = Total(output) - _moments[output][fold];
        return Solve(Factored(rest), rest, output, _size);
    }

    /// <summary>Which of so many rows are in a stretch.</summary>
    public static (int First, int End) Stretch(int fold, int rows) =>
        ((int)((long)fold * rows / Folds), (int)((long)(fold + 1) * rows / Folds));

    /// <summary>The mean squared held-out error, for each number of leading terms and then each output.</summary>
    /// <param name="sizes">The numbers of terms.</param>
    /// <param name="withAddedNoise">Whether what that noise would add to the error counts too.</param>
    public double[][] HeldOut(int[] sizes, bool withAddedNoise)
    {
        double[][] errors = [.. sizes.Select(_ => new double[_moments.Length])];
        foreach (IGrouping<Matrix<double>[], int> shared in Enumerable.Range(0, _moments.Length).GroupBy(output => _moments[output]))
        {
            Matrix<double> total = Total(shared.First());
            foreach (Matrix<double> held in shared.Key)
            {
                Matrix<double> rest = total - held, factor = Factored(rest);
                foreach ((int i, int output) in from i in Enumerable.Range(0, sizes.Length) from output in shared select (i, output))
                {
                    double[] theta = Solve(factor, rest, output, sizes[i]);
                    double error = held[_size + output, _size + output] - (2 * VectorOps.Dot(theta, held.ColumnSpan(_size + output)));
                    for (int t = 0; t < theta.Length; t++)
                    {
                        error += theta[t] * VectorOps.Dot(theta, held.ColumnSpan(t));
                    }

                    errors[i][output] += Math.Max(error, 0) / _rows;
                    foreach ((int row, int column, double value) in withAddedNoise ? _noise : [])
                    {
                        errors[i][output] += Math.Max(row, column) < theta.Length ? value * theta[row] * theta[column] / Folds : 0;
                    }
                }
            }
        }

        return errors;
    }

    private Matrix<double> Total(int output) => _moments[output].Aggregate((sum, fold) => sum + fold);

    private Matrix<double> Factored(Matrix<double> moments)
    {
        Matrix<double> factor = moments.SubMatrix(0, _size, 0, _size);
        for (int t = 1; t < _size; t++)
        {
            factor[t, t] += (_ridge * factor[t, t]) + (1e-20 * _rows);
        }

        Array.ForEach(_noise, entry => factor[entry.Row, entry.Column] += _rows * entry.Value);
        factor.FactorInPlace();
        return factor;
    }

    private double[] Solve(Matrix<double> factor, Matrix<double> moments, int output, int size)
    {
        double[] theta = moments.ColumnSpan(_size + output)[..size].ToArray();
        factor.SolveFactored(theta);
        return theta;
    }
}
