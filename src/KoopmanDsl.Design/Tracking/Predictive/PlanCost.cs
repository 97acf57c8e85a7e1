using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Design.Tracking.PredictiveThresholds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>How a plan is tuned.</summary>
/// <param name="Calm">A factor on the weight of its moves, beside that which the law gives them.</param>
/// <param name="Doubt">The least share of a reading's surprise that it puts down to noise.</param>
/// <param name="Pace">The share of its way that a spare input is to cover in a sample.</param>
internal readonly record struct PlanTuning(double Calm, double Doubt, double Pace);

/// <summary>The terms whose squares are a plan's cost: its errors and its moves, traded as the law trades them.</summary>
internal sealed class PlanCost
{
    private readonly LinearLoop _loop;
    private readonly double _effort;
    private readonly double[] _pulls;

    public PlanCost(LinearLoop loop, int horizon, PlanTuning tuning)
    {
        double own = loop.Balance(loop.HalfRanges.Select((_, input) => (loop.Nudged(input, horizon), -1)));
        (_loop, _effort) = (loop, Math.Max(tuning.Calm * own, Math.Max(tuning.Calm, 1) * LeastEffort));
        _pulls = loop.Law.Spare.Count == 0 ? [] : [.. Travels(loop).Select(travel => Math.Sqrt(_effort) * travel * tuning.Pace)];
    }

    /// <param name="run">The run.</param>
    /// <param name="offset">From a set point's number and a sample: the error after that sample, had nothing moved.</param>
    public double[] Residuals(Course run, Func<int, int, double>? offset = null)
    {
        IEnumerable<double> Errors(double[] errors, int j) =>
            offset is null ? errors : errors.Select((error, k) => error + (offset(j, k) / _loop.Spans[_loop.Law.Tracked[j].Output]));
        return [.. _loop.Errors(run).SelectMany(Errors), .. _loop.Efforts(run, _effort).SelectMany(row => row)];
    }

    /// <summary>Those of a plan that takes the spare inputs to where they are preferred, at their pace and with next to no error.</summary>
    /// <param name="run">The run.</param>
    /// <param name="distant">The spare input that starts at a distance of 1, or null for none.</param>
    public double[] DriftResiduals(Course run, int? distant = null)
    {
        IEnumerable<double> Distances(double[] weights, int j) => run.Inputs[0].Select((_, k) =>
            _pulls[j] * ((j == distant ? 1 : 0) + weights.Select((weight, input) => weight * run.Inputs[input][k]).Sum()));
        double[][] rows = [.. _loop.Errors(run).Scaled(DriftStrictness), .. _loop.Efforts(run, _effort)];
        return [.. rows.SelectMany(row => row), .. _loop.Law.Spare.Weights.SelectMany(Distances)];
    }

    /// <summary>For each spare input's distance, how far the inputs move, in their half ranges, to change it by 1 with no error.</summary>
    private static Vector<double> Travels(LinearLoop loop)
    {
        Matrix<double> ways = RestDirections.Of(loop).Inputs;
        Matrix<double> moves = Linear.Diagonal(loop.HalfRanges.Select(half => 1 / half)).By(ways);
        return moves.By(loop.Law.Spare.Weights.ToMatrix().By(ways).PseudoInverse()).ColumnNorms(2);
    }
}
