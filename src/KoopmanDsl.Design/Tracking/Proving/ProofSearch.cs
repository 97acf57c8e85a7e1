using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Matrices;
using KoopmanDsl.Verification.Tracking;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Design.Tracking.ProofThresholds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>
/// Looks for a proof of a law in floating point. What it finds is a claim until <see cref="TrackingCheck"/> has passed it.
/// </summary>
/// <remarks>
/// At a knot, the least P is the cost that the worst slopes can run up, which solves a Riccati equation. Two allowances are added to that
/// cost and raised until they suffice: one for how far P can rise as s moves, and one for what interpolation loses between the knots.
/// </remarks>
internal sealed class ProofSearch
{
    private readonly (double[] Scales, double[] Spans) _units;
    private readonly Action _beginTrial;
    private readonly ScheduleGrid _grid;
    private readonly Matrix<double> _kept, _e;
    private readonly Loop[] _loops;
    private readonly (int Knot, double Weight, Loop Loop)[][] _between;
    private readonly double _gap, _inflation;
    private SlopeSet _set;

    // At each knot, the covariance of the states that w reaches.
    private Matrix<double>[] _reached = [];

    public ProofSearch(
        Increments increments, double[] spans, SlopeSet set, MatrixFit gains, SpareInputs spare, double robustness, Action beginTrial)
    {
        (ProcessWindow window, _set, _grid, _beginTrial) = (increments.Window, set, set.Grid, beginTrial);
        _units = ([.. window.Signals.Select(signal => signal.Scale)], spans);
        int[] kept = [.. Enumerable.Range(0, increments.States + spare.Count)
            .Except(Enumerable.Range(window.Inputs, window.Disturbances).SelectMany(window.RegistersOf))];
        _kept = Matrix<double>.Build.Dense(increments.States + spare.Count, kept.Length, (state, i) => kept[i] == state ? 1 : 0);
        _e = _kept.SubMatrix(0, increments.States, 0, kept.Length).Transpose().By(increments.E);
        _loops = [.. _grid.Points.Select(Close)];
        _between = [.. ControlPoints.Of(_grid, 1 + gains.Degree, point => Close(point).Stacked)
            .Select(parts => parts.Select(part => (part.Knot, part.Weight, Loop.Unstack(part.Value))).ToArray())];

        double room = Math.Min(1 - robustness, MostRoom);
        _gap = DecayShare * room * (1 - _loops.Max(loop => loop.A.SpectralRadius()));
        _inflation = 1 + (InflationShare * room);

        Loop Close(double[] point)
        {
            (Matrix<double> a, Matrix<double> h) = increments.Closed(set.At(point).Slopes, gains.At(point), spare, _grid.Centred(point));
            return new(_kept.Transpose().By(a.By(_kept)), h.By(_kept));
        }
    }

    /// <summary>Proofs for ever lower rates, from about the highest that can be found.</summary>
    /// <param name="wanted">The share of a cell that s should be allowed to cross in one sample, where the search begins.</param>
    public IEnumerable<TrackingProof> Run(double wanted)
    {
        Stack<TrackingProof> found = [];
        double reach = Balance() ? Math.Clamp(Math.ScaleB(1, (int)Math.Ceiling(Math.Log2(wanted))), 4 * LeastReach, 1) : 0;
        for (double higher = reach; higher is > 0 and <= 1 && Find(higher) is { } proof; higher *= 2)
        {
            found.Push(proof);
        }

        // A rate between two powers of two may still be enough. It is kept to a few bits, so that single precision holds it.
        double least = reach * Math.Ceiling(8 * wanted / reach) / 8;
        if (found.Count == 0 && least > reach / 2 && least < reach && Find(least) is { } enough)
        {
            found.Push(enough);
        }

        // If the least rate fails too, it is interpolation that is at fault, and no rate will do.
        if (found.Count == 0 && reach > 0 && _grid.Axes.Count > 0 && Find(LeastReach) is { } slowest)
        {
            found.Push(slowest);
            while (found.Count == 1 && (reach /= 2) > LeastReach)
            {
                if (Find(reach) is { } proof)
                {
                    found.Push(proof);
                }
            }
        }

        return found;
    }

    /// <summary>
    /// Scales each knot's multipliers so that P varies little. False if the loop cannot be proven even where s stands still.
    /// </summary>
    private bool Balance()
    {
        Matrix<double> none = Linear.Zeros(_e.RowCount, _e.RowCount);
        _reached =
        [
            .. _loops.Select((loop, knot) =>
                CostMetric.Reached(loop.A, _e.By(Linear.Diagonal(_set.Knots[knot].Multipliers.Select(tau => 1 / Math.Sqrt(tau)))))),
        ];
        Matrix<double>?[] costs = [.. _loops.Select((_, knot) => _gap > 0 ? Cost(knot, none) : null)];
        if (costs.Contains(null))
        {
            return false;
        }

        double[] sizes =
            [.. costs.Select(cost => Math.Exp(cost!.CholeskyOrNull()!.Diagonal().Sum(pivot => 2 * Math.Log(pivot)) / _e.RowCount))];
        _set = new(
            _grid,
            [.. _set.Knots.Select((plant, knot) => plant with { Multipliers = [.. plant.Multipliers.Select(tau => tau / sizes[knot])] })]);
        _reached = [.. _reached.Select((reached, knot) => sizes[knot] * reached)];
        return true;
    }

    /// <summary>Null where none was found.</summary>
    /// <param name="reach">The share of a cell that s may cross in one sample.</param>
    private TrackingProof? Find(double reach)
    {
        Matrix<double>[] rise = [.. _loops.Select(_ => Linear.Zeros(_e.RowCount, _e.RowCount))], loss = [.. rise];
        for (int round = 0; round < Rounds; round++)
        {
            _beginTrial();
            Matrix<double>[] ceilings =
                [.. Enumerable.Range(0, _loops.Length).Select(k => Cost(k, rise[k] + loss[k])).TakeWhile(u => u is not null)!];
            if (ceilings.Length < _loops.Length)
            {
                return null;
            }

            Matrix<double>[] p = [.. ceilings.Select((u, knot) => u - rise[knot])];
            if (!p.All(matrix => matrix.IsDefinite()))
            {
                return null;
            }

            CostMetric[] metrics = [.. p.Select((matrix, knot) => new CostMetric(matrix, _reached[knot]))];
            bool holds = true;
            for (int knot = 0; knot < p.Length; knot++)
            {
                Matrix<double> needed = reach * Change(p, knot, metrics[knot]);
                if (!(rise[knot] - needed + (Slack * p[knot])).IsDefinite())
                {
                    (holds, rise[knot]) = (false, rise[knot] + metrics[knot].Positive((RiseExcess * needed) - rise[knot]));
                }
            }

            Matrix<double>[] added = [.. p.Select(matrix => 0 * matrix)];
            foreach ((int Knot, double Weight, Loop Loop)[] parts in _between)
            {
                if (Shortfall(parts, p, ceilings) is not { } shortfall)
                {
                    return null;
                }

                holds &= (-shortfall).IsDefinite();
                shortfall += parts.Select(part => part.Weight * ((_gap / 4 * p[part.Knot]) - added[part.Knot])).Sum();
                if (!(-shortfall).IsDefinite())
                {
                    Matrix<double> lacking = metrics[parts.MaxBy(part => part.Weight).Knot].Positive(shortfall);
                    double squares = parts.Sum(part => part.Weight * part.Weight);
                    Array.ForEach(parts, part => added[part.Knot] += LossExcess * part.Weight / squares * lacking);
                }
            }

            loss = [.. loss.Zip(added, (sum, more) => sum + more)];
            if (holds)
            {
                return Proof(reach, p, ceilings);
            }
        }

        return null;
    }

    /// <summary>U is raised by twice this share of P at the end, which the margin in λ pays for.</summary>
    private double Slack => _gap / 8;

    private static double[][] Lower(Matrix<double> matrix) => [.. Rows(matrix).Select((row, i) => row[..(i + 1)])];

    private static double[][] Rows(Matrix<double> matrix) => matrix.Map(value => Math.Abs(value) < Negligible ? 0 : value).ToRowArrays();

    private static Matrix<double> Bound(Loop loop, LocalPlant plant) => plant.Bound().Congruent(loop.H);

    /// <summary>U, where an allowance is added to the cost of each sample.</summary>
    private Matrix<double>? Cost(int knot, Matrix<double> allowance)
    {
        (Loop loop, LocalPlant plant, double lambda) = (_loops[knot], _set.Knots[knot], 1 - _gap);
        Matrix<double> bound = _inflation / (lambda * lambda) * Bound(loop, plant), tau = Linear.Diagonal(plant.Multipliers);
        double floor = Math.Min(FloorOfBound * bound.Trace(), FloorOfReach / _reached[knot].Trace());
        Matrix<double> each = bound + (floor * Linear.Identity(bound.RowCount)) + allowance;
        Matrix<double>? cost = Riccati.Solve(loop.A / lambda, -tau.Inverted().Congruent(_e.Transpose()), each);
        return cost is not null && cost.IsDefinite() && (tau - cost.Congruent(_e)).IsDefinite() ? cost : null;
    }

    /// <summary>What the worst slopes add to V at a control point, beyond what P allows. Null if there is no bound on it.</summary>
    private Matrix<double>? Shortfall((int Knot, double Weight, Loop Loop)[] parts, Matrix<double>[] p, Matrix<double>[] ceilings)
    {
        Matrix<double> Mean(Func<int, Loop, Matrix<double>> term) => parts.Select(part => part.Weight * term(part.Knot, part.Loop)).Sum();
        Matrix<double> room = Mean((k, _) => Linear.Diagonal(_set.Knots[k].Multipliers) - ceilings[k].Congruent(_e));
        Matrix<double> cross = Mean((k, loop) => ceilings[k].By(_e).Transpose().By(loop.A));
        double decay = Math.Pow(1 - (GapBetweenKnots * _gap), 2);
        Matrix<double> nominal = Mean((k, loop) => ceilings[k].Congruent(loop.A) + Bound(loop, _set.Knots[k]) - (decay * p[k]));
        return room.IsDefinite() ? room.Inverted().Congruent(cross) + nominal : null;
    }

    /// <summary>A matrix above the change of P, up or down, from a knot to any point that is within one cell of it.</summary>
    private Matrix<double> Change(Matrix<double>[] p, int knot, CostMetric metric) => _grid.Axes
        .Select((axis, a) => ((int[])[-1, 1])
            .Where(side => _grid.Position(knot, a) + side is >= 0 and int next && next <= axis.Cells)
            .Select(side => p[knot + (side * _grid.Stride(a))] - p[knot])
            .Select(change => (2 * metric.Positive(change)) - change)
            .Aggregate((one, other) => one + metric.Positive(other - one)))
        .Aggregate(0 * p[knot], (sum, change) => sum + change);

    private TrackingProof Proof(double reach, Matrix<double>[] p, Matrix<double>[] ceilings) => new(
        _grid,
        _units.Scales,
        _units.Spans,
        reach,
        1 - (_gap / 4),
        [.. _set.Knots.Select((plant, k) => new ProofKnot(
            Rows(plant.Slopes),
            [.. plant.Spreads.Select(Lower)],
            plant.Multipliers,
            plant.Noise,
            Lower(p[k]),
            Lower(ceilings[k] + (2 * Slack * p[k]))))]);

    /// <summary>x⁺ = Ax + Ew and Δφ = Hx.</summary>
    private sealed record Loop(Matrix<double> A, Matrix<double> H)
    {
        public Matrix<double> Stacked => A.Stack(H);

        public static Loop Unstack(Matrix<double> both) => new(
            both.SubMatrix(0, both.ColumnCount, 0, both.ColumnCount),
            both.SubMatrix(both.ColumnCount, both.RowCount - both.ColumnCount, 0, both.ColumnCount));
    }
}
