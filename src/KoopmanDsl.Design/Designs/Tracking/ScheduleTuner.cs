using KoopmanDsl.Design.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design.Designs.Tracking;

/// <summary>Tunes at the knots of a box, and makes a smooth law of the results.</summary>
internal sealed class ScheduleTuner
{
    private const int Rounds = 10;

    private readonly TrackingProblem _problem;
    private readonly ScheduleGrid _grid, _fine;
    private readonly LocalTuner[] _knots, _between;
    private readonly double _damping;

    public ScheduleTuner(TrackingProblem problem, SlopeSet nominal, SlopeSet set)
    {
        (_problem, _grid, _fine) = (problem, set.Grid, set.Grid.Halved);
        _between = [.. _fine.Points.Select(point => new LocalTuner(problem, nominal, set, point))];
        _knots = [.. _grid.Points.Select(point => _between[_fine.Around(point).MaxBy(corner => corner.Weight).Knot])];
        (_damping, double guess) = BestDamping();
        Tunings = [.. _knots.Select(knot => knot.Fastest(_damping, guess) is { } tuning ? (tuning, guess = tuning.Effort).tuning : null)];
    }

    /// <summary>At each knot, or null where no law is robust enough.</summary>
    public IReadOnlyList<Tuning?> Tunings { get; }

    /// <summary>The smooth law, which needs a tuning at every knot. Null where it is not robust enough.</summary>
    /// <param name="slowing">Added to the decimal logarithm of every effort.</param>
    public (GainSchedule Schedule, LoopFigures[] Figures)? Smooth(double slowing)
    {
        (double Effort, bool HasLead)[] wanted = [.. _knots.Select((knot, k) => Unhurried(knot, Tunings[k]!.Effort))];
        double[] least = [.. _fine.Points.Select(point => slowing + _grid.Around(point).Sum(corner => corner.Weight * wanted[corner.Knot].Effort))];
        LoopFigures[] limits = [.. _fine.Points.Select(point => _grid.Around(point).Select(corner => Tunings[corner.Knot]!.Limits).Aggregate(Looser))];
        (MatrixFit? best, double bestExcess, LoopFigures[] bestFigures) = (null, double.PositiveInfinity, []);
        for (int round = 0; round < Rounds && bestExcess > 1.005; round++)
        {
            double[] efforts = Envelope(least);
            Matrix<double>?[] gains = [.. _between.Select((tuner, i) => tuner.Gains(_damping, efforts[i]))];
            if (gains.Contains(null))
            {
                break;
            }

            MatrixFit schedule = MatrixFit.Of(_fine, gains!, 0.005);
            LoopFigures[] figures = [.. _between.Select(tuner => tuner.Judge(schedule.At(tuner.Point), isOptimal: false))];
            double[] excess = [.. figures.Select((f, i) => f.Excess(limits[i]))];
            if (figures.All(f => f.Robustness < 0.97) && excess.Max() < bestExcess)
            {
                (best, bestExcess, bestFigures) = (schedule, excess.Max(), figures);
            }

            // A figure falls about as the fourth root of the effort rises. Where it would not fall at all, nothing is gained by slowing.
            bool Helps(int i) => excess[i] > 1 && (figures[i].Robustness <= limits[i].Robustness
                || _between[i].Judge(_between[i].Gains(_damping, efforts[i] + 0.1), true).Robustness < _between[i].Judge(gains[i], true).Robustness);
            least = [.. least.Select((effort, i) => Helps(i) ? efforts[i] + Math.Min(0.02 + (4 * Math.Log10(excess[i])), 0.5) : effort)];
        }

        return best is null ? null : (WithLead(best, wanted.Any(knot => knot.HasLead)), bestFigures);
    }

    /// <summary>F is the integral gain times 1 + T. The best T at each knot is too rough to be followed closely.</summary>
    private GainSchedule WithLead(MatrixFit gains, bool hasLead)
    {
        ScheduleFit leads = ScheduleFit.Of(
            _grid,
            [.. _knots.Select(knot => (knot.Steps.Best(gains.At(knot.Point)).Lead * (hasLead ? 1 : 0)).ToColumnMajorArray())],
            _grid.Axes.Count == 1 ? 3 : 2);
        var lead = new MatrixFit(_problem.Increments.Tracked.Count, leads);
        LocalLaw[] laws = [.. _between.Select(tuner => LocalLaw.Leading(gains.At(tuner.Point), lead.At(tuner.Point)))];
        return new(gains, MatrixFit.Of(_fine, [.. laws.Select(law => law.Feedforward)], 0.01), MatrixFit.Of(_fine, [.. laws.Select(law => law.Conditioning)], 0.02));
    }

    private static LoopFigures Looser(LoopFigures a, LoopFigures b) => new(
        Math.Max(a.Robustness, b.Robustness), Math.Max(a.Noise, b.Noise), Math.Max(a.Sensitivity, b.Sensitivity), Math.Max(a.Complementary, b.Complementary));

    /// <summary>The q with the least error at three points across the box, and an effort that goes with it.</summary>
    private (double Damping, double Effort) BestDamping()
    {
        int last = _knots.Length - 1;
        LocalTuner[] anchors = [.. ((int[])[last / 2, last / 4, last - (last / 4)]).Distinct().Select(knot => _knots[knot])];
        double[] efforts = [.. anchors.Select(_ => 1.0)];
        (double Time, double Effort, double Cost) best = (0, 1, double.PositiveInfinity);
        double Try(double time)
        {
            double cost = 0;
            foreach ((int i, LocalTuner anchor) in anchors.Index())
            {
                Tuning? tuning = anchor.Fastest(time * time, efforts[i]);
                efforts[i] = tuning?.Effort ?? efforts[i];
                cost += tuning is null ? 100 : Math.Log(anchor.Steps.Best(tuning.Gains).Error * Math.Max(1, tuning.Limits.Excess(_problem.Limits)));
            }

            best = cost < best.Cost ? (time, efforts[0], cost) : best;
            return cost;
        }

        // √q is the time constant with which the error dies where moves cost nothing.
        for (double time = 0, worse = 0; time <= 1024 && worse < 3; time = Math.Max(1, 2 * time))
        {
            double cost = Try(time);
            worse = cost > best.Cost + (0.05 * anchors.Length) || (cost >= 100 * anchors.Length && time >= 8) ? worse + 1 : 0;
        }

        for (double factor = Math.Sqrt(2); factor > 1.05 && best.Time is > 0 and double time; factor = Math.Sqrt(factor))
        {
            Try(time / factor);
            Try(time * factor);
        }

        return (best.Time * best.Time, best.Effort);
    }

    /// <summary>Where a settling time is asked for, the gentlest law that meets it, and whether the set point needs a lead to meet it.</summary>
    private (double Effort, bool HasLead) Unhurried(LocalTuner knot, double effort)
    {
        bool Meets(double trial) => knot.Gains(_damping, trial) is { } gains
            && knot.Steps.Settling(knot.Steps.Plain(gains)) <= 0.85 * _problem.Spec.SettlingTime / _problem.Spec.SampleTime;
        if (_problem.Spec.SettlingTime is null || !Meets(effort))
        {
            return (effort, true);
        }

        LoopFigures limits = Tunings[Array.IndexOf(_knots, knot)]!.Limits;
        for (double step = 4; step > 0.03; step /= 2)
        {
            effort += Meets(effort + step) && knot.Judge(knot.Gains(_damping, effort + step), true).Excess(limits) <= 1 ? step : 0;
        }

        return (effort, false);
    }

    /// <summary>A smooth function that lies on or just above the values at the fine points.</summary>
    private double[] Envelope(double[] least)
    {
        double[] weights = [.. least.Select(_ => 1.0)], smooth = least;
        for (int round = 0; round < 12; round++)
        {
            ScheduleFit fit = ScheduleFit.Of(_fine, [.. least.Select(value => (double[])[value])], _grid.Axes.Count == 1 ? 4 : 2, weights);
            smooth = [.. _between.Select(tuner => fit.At(tuner.Point)[0])];
            weights = [.. weights.Select((weight, i) => smooth[i] < least[i] ? 1.4 * weight : weight)];
        }

        double shortfall = least.Zip(smooth, (wanted, got) => wanted - got).Max();
        return [.. smooth.Select(value => value + Math.Max(shortfall, 0))];
    }
}
