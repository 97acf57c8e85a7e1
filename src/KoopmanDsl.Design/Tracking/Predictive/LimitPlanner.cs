using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using static KoopmanDsl.Design.Tracking.PredictiveThresholds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>Makes the tables and the program that keep the limits in one zone.</summary>
/// <remarks>
/// Without limits, the best of the <see cref="BlockedMoves"/> is linear in the causes, and so is the best that begins with the law's moves.
/// The program's unknowns are the departure from the first, and then how far each spare input's drift is called off. That costs next to
/// nothing, so a preference that a limit denies does not pull the outputs from their set points.
/// </remarks>
internal sealed class LimitPlanner
{
    private readonly LinearLoop _loop;
    private readonly Causes _causes;
    private readonly LimitTest[] _tests;
    private readonly PlanCost _cost;
    private readonly BlockedMoves _plans;
    private readonly int _horizon, _preview;
    private readonly double _doubt;

    // What each coordinate of a plan adds to the limited values and to the present moves, with a row for each of those.
    private readonly double[][] _rows, _moves;

    // The plan that takes each spare input home from a distance of 1.
    private readonly Outcome[] _drifts;

    /// <exception cref="KoopmanException">An output's limits are closer together than its noise allows.</exception>
    public LimitPlanner(LinearLoop loop, LimitTests tests, int preview, PlanTuning tuning)
    {
        (_loop, _causes, _tests, _horizon, _preview) = (loop, new(loop.Law, preview), tests.Of(loop), tests.Horizon, preview);
        (_cost, _doubt) = (new(loop, _horizon, tuning), tuning.Doubt);
        _plans = new(loop, tests.Edges, _horizon, run => _cost.Residuals(run));
        _rows = _plans.Effects(Read).ToColumnArrays();
        _moves = _plans.Effects(PresentMoves).ToColumnArrays();
        _drifts = loop.Law.Spare.Count == 0 ? [] : Drifts(new(loop, tests.Edges, _horizon, run => _cost.DriftResiduals(run)));
    }

    private Outcome[] Outcomes => field ??= [.. Enumerable.Range(0, _causes.Count).Select(Best)];

    public static double[] Tidy(IEnumerable<double> row) =>
        [.. row.Select(value => Math.Abs(value) < Negligible ? 0 : ExpectedPlant.Short(value, Digits))];

    /// <summary>The figures of the loop under the best plan's moves, where no limit binds it.</summary>
    public LoopFigures Judge(Increments increments, LoopAssessment assessment)
    {
        Matrix<double> gains = Linear.Zeros(_moves.Length, _loop.Law.States);
        IEnumerable<int> errors = Enumerable.Range(_loop.Window.Registers, _loop.Law.Tracked.Count);
        foreach ((int cause, int state) in _causes.Registers.Concat(errors).Index())
        {
            gains.SetColumn(state, Outcomes[cause].Moves);
        }

        double[][] misses = Array.ConvertAll(Outcomes[_causes.Misses.._causes.Moves], miss => miss.Moves);
        bool isStable = increments.Closed(_loop.Plant.Slopes, gains).A.SpectralRadius() < 1;
        return isStable ? assessment.Read(gains, misses.ToMatrix().Transpose()).Figures : LoopFigures.Unstable;
    }

    public LimitPlan Plan()
    {
        double[][] shift = [.. _plans.Present.EnumerateRows().Select(change => _rows.Times(change.ToArray()))];
        double[] Prediction(Outcome outcome) => Tidy(
            outcome.Values.Select((value, i) => value - shift.Zip(outcome.Moves, (row, move) => row[i] * move).Sum()));
        double unit = 1 / Math.Sqrt(DriftPrice * _horizon);
        double[][] rows = [.. _rows.Select((row, i) => Tidy([.. row, .. _drifts.Select(drift => unit * drift.Values[i])]))];
        SoftProgram program = new(
            rows,
            Tidy(Softness(rows)),
            Tidy(_tests.Select(test => Math.Max(test.Low / test.Unit, -NoBound))),
            Tidy(_tests.Select(test => Math.Min(test.High / test.Unit, NoBound))));
        return new(
            [.. Outcomes.Select(Prediction)],
            [.. _moves.Select((_, input) => Tidy(Outcomes.Select(outcome => outcome.Moves[input])))],
            [.. shift.Select(Tidy)],
            program,
            [.. _moves.Select((row, input) => Tidy([.. row, .. _drifts.Select(drift => unit * drift.Moves[input])]))]);
    }

    private static double[] Unit(int length, int place, double size = 1) =>
        [.. Enumerable.Range(0, length).Select(i => i == place ? size : 0)];

    private static double[] PresentMoves(Course run) => Array.ConvertAll(run.Moves, moves => moves[0]);

    private double[] Read(Course run) => Array.ConvertAll(_tests, test => test.Read(run) / test.Unit);

    /// <summary>A sample that a move can hardly reach is as soft as the usual one of its output, or noise would cause wild moves.</summary>
    private IEnumerable<double> Softness(double[][] rows)
    {
        double[] squares = Array.ConvertAll(rows, row => VectorOps.Dot(row, row));
        double Usual(int? level) => level >= _loop.Window.Inputs ? squares.Where((_, i) => _tests[i].Level == level).Median() : 0;
        return _tests.Select(
            (test, i) => Math.Max(SoftProgram.LeastSoftness * Math.Max(squares[i], Usual(test.Level)), test.Softness / _horizon));
    }

    /// <summary>What a unit of one cause adds to the best plan.</summary>
    private Outcome Best(int cause)
    {
        int tracked = _loop.Law.Tracked.Count;
        return cause switch
        {
            _ when cause < _causes.Errors => Answer(Idle(Unit(_loop.Rest().Length, _causes.Registers[cause]))),
            _ when cause < _causes.Errors + tracked => Answer(Idle(), (j, _) => j == cause - _causes.Errors ? 1 : 0),
            _ when cause < _causes.Misses => _drifts[cause - _causes.Errors - tracked],
            _ when cause < _causes.Moves => TakenBack(cause - _causes.Misses),
            _ when cause < _causes.Levels => new(new double[_tests.Length], Unit(_moves.Length, cause - _causes.Moves, -1)),
            _ when cause < _causes.Coming =>
                new([.. _tests.Select(test => test.Level == cause - _causes.Levels ? 1 / test.Unit : 0)], new double[_moves.Length]),
            _ => Answer(Idle(), (j, k) => j == (cause - _causes.Coming) / _preview && k >= (cause - _causes.Coming) % _preview ? -1 : 0),
        };
    }

    private Outcome[] Drifts(BlockedMoves drifting)
    {
        (double[][] values, double[][] moves) = (drifting.Effects(Read).ToColumnArrays(), drifting.Effects(PresentMoves).ToColumnArrays());
        IEnumerable<double[]> plans = _loop.Law.Spare.Rests.Select((_, j) => drifting.Best(_cost.DriftResiduals(Idle(), j)));
        return [.. plans.Select(plan => new Outcome(values.Times(plan), moves.Times(plan)))];
    }

    private Course Idle(double[]? x = null, double[]? jolts = null) => _loop.Open(x ?? _loop.Rest(), _horizon, (_, _) => 0, jolts);

    /// <inheritdoc cref="PlanCost.Residuals"/>
    private Outcome Answer(Course run, Func<int, int, double>? offset = null)
    {
        (double[] plan, double[] values) = (_plans.Best(_cost.Residuals(run, offset)), Read(run));
        VectorOps.AddScaled(1, _rows.Times(plan), values);
        return new(values, _moves.Times(plan));
    }

    /// <summary>An output's miss is a load or noise. At least so much is put down to noise as keeps the plan from jittering.</summary>
    private Outcome TakenBack(int output)
    {
        Outcome jolted = Answer(Idle(jolts: Unit(_loop.Window.Outputs, output)));
        double jitter = _loop.Plant.Noise[output] * jolted.Values.Where((_, i) => _tests[i].Level is not null).Max(Math.Abs);
        double share = Math.Clamp(1 - (MostJitter / jitter), _doubt, WatchThresholds.NoiseShare);
        return new(Array.ConvertAll(jolted.Values, value => -share * value), Array.ConvertAll(jolted.Moves, move => -share * move));
    }

    /// <summary>The limited values under a plan, and its present moves less the law's.</summary>
    private sealed record Outcome(double[] Values, double[] Moves);
}
