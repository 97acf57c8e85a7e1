using KoopmanDsl.Optimization.Fitting;
using static KoopmanDsl.Identification.Prediction.FitThresholds;

namespace KoopmanDsl.Identification.Prediction;

/// <summary>Lowers a predictor's error over free runs of a given length, by Levenberg–Marquardt steps on its kept coefficients.</summary>
/// <remarks>The cost is the squared error plus the ridge's penalty, with each output divided by its RMS.</remarks>
internal sealed class HorizonRefinement(
    Predictor start, FactoredData lifted, DataSet data, int[][] terms, double ridge, CancellationToken cancellation)
{
    private const int MostSteps = 25, MostEarlySteps = 5, Lengthening = 8;

    private readonly (int Output, int Term)[] _unknowns = [.. terms.SelectMany((kept, output) => kept.Select(term => (output, term)))];
    private readonly double[] _weights =
        [.. lifted.Outputs.Select(lifted.Factor.Norm).Select(norm => norm > 0 ? Math.Sqrt(lifted.Factor.Rows) / norm : 1)];

    // By the length of its runs. Every longer horizon starts from the same.
    private readonly Dictionary<int, Predictor> _early = [];

    public Predictor Refine(int horizon)
    {
        // The cost of long runs has many valleys, so short runs lead the way.
        Predictor predictor = start;
        for (int length = Lengthening; length < horizon && length < lifted.Factor.Rows; length *= Lengthening)
        {
            predictor = _early[length] = _early.GetValueOrDefault(length) ?? Descend(predictor, length, MostEarlySteps);
        }

        return Descend(predictor, horizon, MostSteps);
    }

    private Predictor Descend(Predictor predictor, int length, int steps)
    {
        double damping = FirstDamping;
        for (int step = 0; step < steps && _unknowns.Length > 0; step++)
        {
            var problem = new LeastSquares(_unknowns.Length, 1);
            double cost = Cost(predictor, length, problem), trialCost;
            if (!double.IsFinite(cost))
            {
                break;
            }

            var regression = new Regression(problem.Factor(), [.. Enumerable.Range(0, _unknowns.Length)], units: null, cancellation);
            Predictor trial;
            do
            {
                trial = Moved(predictor, regression.Coefficients([_unknowns.Length], damping)[0]);
                trialCost = Cost(trial, length, problem: null);
                damping *= trialCost < cost ? DampingFall : DampingRise;
            }
            while (!(trialCost < cost) && damping < MostDamping);

            predictor = trialCost < cost ? trial : predictor;
            if (!(trialCost < (1 - LeastGain) * cost))
            {
                break;
            }
        }

        return predictor;
    }

    // With a problem, also adds the rows of the cost's linearisation to it.
    private double Cost(Predictor predictor, int length, LeastSquares? problem)
    {
        double cost = new FreeRunCost(predictor, length, _weights, terms, problem).Measure(data, cancellation);
        double[] row = new double[_unknowns.Length];
        for (int j = 0; j < row.Length && ridge > 0; row[j++] = 0)
        {
            (int output, int term) = _unknowns[j];
            row[j] = Math.Sqrt(ridge) * lifted.Factor.Norm(term) * _weights[output];
            double penalty = row[j] * predictor.Coefficients[output][term];
            problem?.Add(row, [-penalty]);
            cost += penalty * penalty;
        }

        return cost;
    }

    private Predictor Moved(Predictor predictor, double[] step)
    {
        double[][] rows = [.. predictor.Coefficients.Select(row => row.ToArray())];
        foreach (((int output, int term), double change) in _unknowns.Zip(step))
        {
            rows[output][term] += change;
        }

        return new(predictor.Regressors, rows);
    }
}
