using KoopmanDsl.Design.Regulators;
using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Optimization.Fitting;
using KoopmanDsl.Optimization.Matrices;
using KoopmanDsl.Symbolics.Polynomials;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Design.Structured.StructuredThresholds;

namespace KoopmanDsl.Design.Structured;

/// <summary>How a model's slopes differ from the plant's at the operating point, where a loop ends and a log has few windows.</summary>
/// <remarks>Only a better model can tell: a rival if one is far better, else a finer polynomial, else a rival that is as good.</remarks>
/// <param name="evidence">Holds the rivals.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class RestSlopes(RegulatorEvidence evidence, CancellationToken cancellation)
{
    private readonly Dictionary<OutputFit, Matrix<double>?> _errors = [];

    /// <summary>What to add to the slopes in φ: a row for each output, and no ignored column. Null where no model is as good.</summary>
    public Matrix<double>? ErrorOf(OutputFit fit)
    {
        if (!_errors.TryGetValue(fit, out Matrix<double>? error))
        {
            // A rival may lean on entries that the model ignores, and those go with the others in a loop as they did in no log.
            Vector<double> errors = fit.ResidualScale.RowNorms(2);
            Matrix<double>? plain = fit.Ignored.Count == 0 ? ByRival(fit, FarBetter * errors) : null;
            _errors[fit] = error = plain ?? ByFinerFit(fit) ?? ByRival(fit, errors);
        }

        return error;
    }

    /// <summary>The stored member that gives the running controller's forecast the plant's slopes, where the model lacks them.</summary>
    public IReadOnlyList<(string Name, Json Value)> Corrections(OutputFit fit)
    {
        if (LeavesOnlyRounding(fit) || ErrorOf(fit) is not { } error)
        {
            return [];
        }

        Matrix<double> fromSignals = fit.Whitening.ToWhite.DiagonalStack(Linear.Identity(fit.Samples.Layout.Inputs));
        return [(Forecast.CorrectionsMember, Json.Array((error * fit.ToSeen.ToMatrix() * fromSignals).ToRowArrays()))];
    }

    private static bool LeavesOnlyRounding(OutputFit fit) => fit.RelativeError < NegligibleNoise;

    private Matrix<double>? ByRival(OutputFit fit, IEnumerable<double> errors)
    {
        if (evidence.SmallSignals(errors) is not { } small)
        {
            return null;
        }

        var slopes = new LeastSquares(fit.ToSeen.Length, fit.Outputs.Count);
        for (int k = 0; k < small.Count; k++)
        {
            slopes.Add(fit.ToSeen.Times(fit.Variables(small, k)), fit.Residual(small, k));
        }

        return slopes.Solve().Coefficients;
    }

    /// <summary>The linear terms of a finer polynomial that is fitted to the residuals, if it explains most of the held-out ones.</summary>
    private Matrix<double>? ByFinerFit(OutputFit fit)
    {
        int variables = fit.ToSeen.Length;
        ILookup<bool, int> isTrained = fit.Samples.Spread(MostFinerRows).ToLookup(sample => sample < fit.Training);
        double mostTerms = Math.Min(MostFinerTerms, FinerTermsPerRow * isTrained[true].Count());
        int degree = Enumerable.Range(fit.Shape.Degree + 1, FinerDegrees).LastOrDefault(d => Monomial.Count(variables, d) <= mostTerms);
        if (degree == 0 || LeavesOnlyRounding(fit))
        {
            return null;
        }

        IReadOnlyList<Monomial> terms = Monomial.All(variables, 1, degree);
        double[] Regressors(int sample)
        {
            cancellation.ThrowIfCancellationRequested();
            double[] white = fit.ToSeen.Times(fit.Variables(fit.Samples, sample));
            return [.. terms.Select(term => term.Evaluate(white))];
        }

        var problem = new LeastSquares(terms.Count, fit.Outputs.Count);
        foreach (int sample in isTrained[true])
        {
            problem.Add(Regressors(sample), fit.Residual(sample));
        }

        // In a window longer than the plant's lag, a product of entries can stand in for a slope. Then the fit's own slope is kept.
        double price = Math.Sqrt(SlopeRidge * problem.Rows);
        foreach (Monomial slope in terms.Take(variables))
        {
            problem.Add([.. terms.Select(term => term.Equals(slope) ? price : 0)], new double[fit.Outputs.Count]);
        }

        Matrix<double> finer = problem.Solve().Coefficients;
        (double[][] rows, double[][] toUnit) = (finer.ToRowArrays(), fit.ResidualScale.LowerInverse().ToRowArrays());
        double[] Unexplained(int sample) => [.. fit.Residual(sample).Zip(rows.Times(Regressors(sample)), (r, found) => r - found)];
        double HeldOutError(Func<int, double[]> residual) => Math.Sqrt(isTrained[false].Sum(k => toUnit.SquaredNorm(residual(k))));
        return HeldOutError(Unexplained) < FarBetter * HeldOutError(fit.Residual) ? finer.SubMatrix(0, rows.Length, 0, variables) : null;
    }
}
