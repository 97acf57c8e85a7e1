using KoopmanDsl.Design.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design;

/// <summary>Least squares for each next output on a basis, with the error on five stretches that are held out in turn.</summary>
/// <remarks>Errors are those of the scaled reading, so a row of an output with a learned curve is divided by the curve's slope.</remarks>
internal sealed class ProcessRegression
{
    public const int Folds = 5;

    /// <summary>Keeps the factorisation clear of rounding where terms are dependent, as u² is on a constant under a two-level input.</summary>
    private const double LeastRidge = 1e-13;

    private readonly int _size, _rows;
    private readonly double _ridge;

    // For each output, and each stretch: the sums of the products of all terms and all next outputs. Outputs with no curve share theirs.
    private readonly Matrix<double>[][] _moments;

    /// <exception cref="KoopmanException">A term is not finite.</exception>
    public ProcessRegression(FilteredLog log, ProcessBasis basis, int[] rows, double ridge)
    {
        (_size, _rows, _ridge) = (basis.Size, rows.Length, Math.Max(ridge, LeastRidge));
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
            int first = (int)((long)fold * rows.Length / Folds), end = (int)((long)(fold + 1) * rows.Length / Folds);
            return SmallMatrices.Gram(_size + outputs, end - first, (i, terms) =>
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

    /// <summary>The sum of the products of the terms over all rows, with the ridge, after <see cref="SmallMatrices.FactorInPlace"/>.</summary>
    public Matrix<double> Factor(int output) => Factored(Total(output), 0);

    public double[] Coefficients(int output) => Solve(Factor(output), Total(output), output, _size);

    /// <summary>The mean squared held-out error, for each number of leading terms and then each output.</summary>
    /// <param name="sizes">The numbers of terms.</param>
    /// <param name="jitter">Each term is taken to be noisy by this much, so that none is prized for digits that no sensor has.</param>
    public double[][] HeldOut(int[] sizes, double jitter)
    {
        double[][] errors = [.. sizes.Select(_ => new double[_moments.Length])];
        foreach (IGrouping<Matrix<double>[], int> shared in Enumerable.Range(0, _moments.Length).GroupBy(output => _moments[output]))
        {
            Matrix<double> total = Total(shared.First());
            foreach (Matrix<double> held in shared.Key)
            {
                Matrix<double> rest = total - held, factor = Factored(rest, jitter);
                foreach ((int i, int output) in from i in Enumerable.Range(0, sizes.Length) from output in shared select (i, output))
                {
                    double[] theta = Solve(factor, rest, output, sizes[i]);
                    double error = held[_size + output, _size + output] - (2 * VectorOps.Dot(theta, held.ColumnSpan(_size + output)));
                    for (int t = 0; t < theta.Length; t++)
                    {
                        error += theta[t] * VectorOps.Dot(theta, held.ColumnSpan(t));
                    }

                    errors[i][output] += Math.Max(error, 0) / _rows;
                }
            }
        }

        return errors;
    }

    private Matrix<double> Total(int output) => _moments[output].Aggregate((sum, fold) => sum + fold);

    private Matrix<double> Factored(Matrix<double> moments, double jitter)
    {
        Matrix<double> factor = moments.SubMatrix(0, _size, 0, _size);
        for (int t = 1; t < _size; t++)
        {
            factor[t, t] += (_ridge * factor[t, t]) + (_rows * ((jitter * jitter) + 1e-20));
        }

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
