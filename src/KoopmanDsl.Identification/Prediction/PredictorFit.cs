using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Optimization.Fitting;

namespace KoopmanDsl.Identification.Prediction;

/// <summary>Fits the rows that predict the outputs, for any ridge, number of terms and horizon, from one lifting of the data.</summary>
/// <param name="lifted">The lifted data.</param>
/// <param name="data">The same data, which a horizon runs through again.</param>
/// <param name="regression">The regression on all regressors.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class PredictorFit(FactoredData lifted, DataSet data, Regression regression, CancellationToken cancellation)
{
    private readonly TermSelection?[] _selections = new TermSelection?[lifted.Outputs.Length];
    private readonly Dictionary<(int Terms, double Ridge), HorizonRefinement> _refinements = [];

    /// <summary>Takes the ridge, the terms and the horizon of a lifting that is otherwise the data's.</summary>
    public Predictor Fit(LiftingSpec lifting)
    {
        int count = lifted.Regressors.Count;
        bool keepsAll = lifting.TermCount() == count;
        int[][] terms = [.. lifted.Outputs.Select((target, i) => keepsAll
            ? [.. Enumerable.Range(0, count)]
            : (_selections[i] ??= new(lifted.Factor, count, target)).First(lifting.Terms, cancellation))];
        double[][] rows = keepsAll
            ? regression.Coefficients(lifted.Outputs, lifting.Ridge)
            : [.. lifted.Outputs.Select((target, i) => SparseRow(target, terms[i], lifting.Ridge))];
        var predictor = new Predictor(lifted.Regressors, rows);
        if (lifting.Horizon == 1)
        {
            return predictor;
        }

        _refinements.TryAdd((lifting.Terms, lifting.Ridge), new(predictor, lifted, data, terms, lifting.Ridge, cancellation));
        return _refinements[(lifting.Terms, lifting.Ridge)].Refine(lifting.Horizon);
    }

    private double[] SparseRow(int target, int[] terms, double ridge)
    {
        double[] row = new double[lifted.Regressors.Count];
        foreach ((int term, double coefficient) in terms.Zip(lifted.Regress(terms, cancellation).Coefficients([target], ridge)[0]))
        {
            row[term] = coefficient;
        }

        return row;
    }
}
