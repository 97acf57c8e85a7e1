using KoopmanDsl.Identification.Rivals;
using KoopmanDsl.Optimization.Fitting;
using KoopmanDsl.Optimization.Matrices;
using static KoopmanDsl.Identification.Evidence.EvidenceThresholds;

namespace KoopmanDsl.Identification.Evidence;

/// <summary>Asks whether an output answers an input within the same row, which a law that reads before it commands cannot allow.</summary>
/// <remarks>
/// What is new in a row's input then explains what the best model of the past leaves of that row's output. A controller that answers
/// the noise of a reading gives the same correlation, so under feedback only an explanation that leaves next to nothing counts.
/// </remarks>
internal sealed class DirectTermCheck
{
    private readonly History _history;
    private readonly Rival _rival;
    private readonly double[][] _rows;

    /// <param name="rivals">Models that have no direct term.</param>
    public DirectTermCheck(RivalSearch rivals) => (_history, _rival, _rows) = (rivals.History, rivals.Ranked[0], rivals.Logged);

    private PlantMemory Memory => _rival.Memory;

    /// <summary>The error for the first such path, or null.</summary>
    public KoopmanException? Refusal(bool isOpenLoop)
    {
        for (int input = 0; input < _history.Inputs; input++)
        {
            double least = isOpenLoop || !FollowsReadings(input) ? LeastDirectShare : DirectShareUnderFeedback;
            foreach (int output in Enumerable.Range(0, _history.Outputs).Where(output => _rival.Errors[output] > LastDigit))
            {
                if (DirectShare(input, output) is var share && share > least)
                {
                    return Refusal(_history.Signals[input], _history.Signals[_history.Inputs + output], share);
                }
            }
        }

        return null;
    }

    private static KoopmanException Refusal(Signal input, Signal output, double share) => new(
        Fault.InvalidArgument,
        $"UsesPresentReading does not suit this plant: '{output.Name}' answers '{input.Name}' within the same sample, "
        + "so the present reading would depend on the command that is computed from it. "
        + Invariant($"That input explains {100 * share:F0}% of what the past leaves of it. Remove UsesPresentReading. ")
        + "If the log only pairs each reading with the input that came before it, move its column of inputs up by one row.");

    /// <summary>The path may be curved, or have a gain that follows the level.</summary>
    private double DirectShare(int input, int output)
    {
        double[] Path(double[] row, double value) => [value, value * value, value * _rival.Predict(row)[output]];

        // An input that is held stands in for the one before it, so that one's terms count as known.
        return Explained(
            row => _rival.Residual(row)[output],
            row => [.. Past(row, 0, _history.Signals.Count), .. Path(row, row[Memory.Lagged(input, 1)])],
            row => Path(row, row[Memory.Present(input)]));
    }

    private double[] Past(double[] row, int firstSignal, int signals) =>
    [
        .. from signal in Enumerable.Range(firstSignal, signals)
           from lag in Enumerable.Range(1, Math.Min(Memory.Depth, ControllerLags))
           select row[Memory.Lagged(signal, lag)],
    ];

    /// <summary>With the loop open, an input holds still for whole steps, or past readings tell no more of it than past inputs.</summary>
    private bool FollowsReadings(int input)
    {
        double Input(double[] row) => row[Memory.Present(input)];
        bool holds = _rows.Count(row => Input(row) == row[Memory.Lagged(input, 1)]) > HeldShare * _rows.Length;
        return !holds && Explained(Input, row => Past(row, 0, _history.Inputs), row => Past(row, _history.Inputs, _history.Outputs)) > 0;
    }

    /// <summary>Of what the known terms leave of a target, the share that the added ones explain. 0 if chance could.</summary>
    private double Explained(Func<double[], double> target, Func<double[], double[]> known, Func<double[], double[]> added)
    {
        (int first, int more) = (1 + known(_rows[0]).Length, added(_rows[0]).Length);
        int all = first + more;
        if (_rows.Length < RowsPerCoefficient * all)
        {
            return 0;
        }

        var leastSquares = new LeastSquares(all, 1);
        foreach (double[] row in _rows)
        {
            leastSquares.Add([1, .. known(row), .. added(row)], [target(row)]);
        }

        TriangularFactor factor = leastSquares.Factor();
        double Left(int columns)
        {
            var regression = new Regression(factor, [.. Enumerable.Range(0, columns)]);
            return VectorOps.SquaredNorm(regression.Residual(all, regression.Coefficients([all])[0]));
        }

        (double before, double after) = (Left(first), Left(all));
        bool isBeyondChance = (before - after) * (_rows.Length - all) > (BeyondChance + more) * after;
        return isBeyondChance ? 1 - (after / before) : 0;
    }
}
