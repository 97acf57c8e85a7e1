using KoopmanDsl.Verification.Tracking;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Design.Tracking.LawThresholds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>Tunes at the knots of a box, and makes a smooth law of the results.</summary>
/// <remarks>
/// It is the weights q and r that are smoothed, and upwards, which slows a law and so keeps its limits. K follows from them.
/// </remarks>
internal sealed class ScheduleTuner
{
    private const int Rounds = 10;

    private readonly TrackingProblem _problem;
    private readonly ScheduleGrid _grid, _fine;
    private readonly LocalTuner[] _knots, _between;

    public ScheduleTuner(TrackingProblem problem, SlopeSet nominal, SlopeSet set)
    {
        (_problem, _grid, _fine) = (problem, set.Grid, set.Grid.Halved);
        _between = [.. _fine.Points.Select(point => new LocalTuner(problem, nominal, set, point))];
        _knots = [.. _grid.Points.Select(point => _between[_fine.Around(point).MaxBy(corner => corner.Weight).Knot])];
        double[] best = new DampingSearch(problem, _grid, _knots).Run(), smooth = ScheduleFit.Envelope(_grid, best, 2);
        Tuning?[] found = [.. _knots.Select((knot, k) => Choose(knot, smooth[k], best[k]))];
        Tunings = [.. found.Zip(_knots, (tuning, knot) => tuning is not null && knot.Steps.Settles(tuning.Gains) ? tuning : null)];
        IsTooSlow = Tunings.All(tuning => tuning is null)
            && found.All(tuning => tuning?.Figures.Robustness < CarefreeShare * problem.Limits.Robustness);
    }

    /// <summary>Whether every law is too slow to be of use, although the slopes are known well enough for a faster one.</summary>
    public bool IsTooSlow { get; }

    /// <summary>At each knot, or null where no law is robust enough, or only one too slow to be of use.</summary>
    public IReadOnlyList<Tuning?> Tunings { get; }

    /// <summary>The error after steps under a knot's tuning. It is infinite where there is none.</summary>
    public double Error(int knot) =>
        Tunings[knot] is { } tuning ? _knots[knot].Steps.Error(_knots[knot].Steps.Plain(tuning.Gains)) : double.PositiveInfinity;

    /// <summary>The smooth law, with its figures at the knots and between them. Null where it is not robust enough.</summary>
    /// <param name="slowing">Added to the decimal logarithm of every effort.</param>
    /// <remarks>It needs a tuning at every knot.</remarks>
    public (GainSchedule Schedule, LoopFigures[] Figures)? Smooth(double slowing)
    {
        (double Effort, bool HasLead)[] wanted = [.. _knots.Select((knot, k) => Unhurried(knot, Tunings[k]!))];
        double[] Between(Func<int, double> atKnot) =>
            [.. _fine.Points.Select(point => _grid.Around(point).Sum(c => c.Weight * atKnot(c.Knot)))];
        double[] leastDamping = Between(knot => Tunings[knot]!.Damping), leastEffort = Between(knot => slowing + wanted[knot].Effort);
        LoopFigures[] limits =
            [.. _fine.Points.Select(point => _grid.Around(point).Select(c => Tunings[c.Knot]!.Limits).Aggregate((a, b) => a.Looser(b)))];
        (MatrixFit? best, double bestExcess, LoopFigures[] bestFigures) = (null, double.PositiveInfinity, []);
        for (int round = 0, degree = _grid.Axes.Count == 1 ? 4 : 2; round < Rounds && bestExcess > ToleratedExcess; round++)
        {
            double[] dampings = ScheduleFit.Envelope(_fine, leastDamping, degree),
                efforts = ScheduleFit.Envelope(_fine, leastEffort, degree);
            Matrix<double>?[] gains = [.. _between.Select((tuner, i) => tuner.Gains(dampings[i], efforts[i]))];
            if (gains.Contains(null))
            {
                break;
            }

            MatrixFit fit = MatrixFit.Of(_fine, gains!, GainFit);
            LoopFigures[] figures = [.. _between.Select(tuner => tuner.Judge(fit.At(tuner.Point), isOptimal: false))];
            double[] excess = [.. figures.Zip(limits, (found, limit) => found.Excess(limit))];
            if (figures.All(found => found.Robustness < ProvableRobustness) && excess.Max() < bestExcess)
            {
                (best, bestExcess, bestFigures) = (fit, excess.Max(), figures);
            }

            foreach (int i in Enumerable.Range(0, excess.Length).Where(i => excess[i] > 1 && bestExcess > ToleratedExcess))
            {
                double Excess((double Damping, double Effort) step) =>
                    _between[i].Judge(_between[i].Gains(dampings[i] + step.Damping, efforts[i] + step.Effort), true).Excess(limits[i]);
                ((double damping, double effort), double remedied) =
                    Remedies.Select(step => (step, Excess(step))).MinBy(trial => trial.Item2);
                if (Excess((0, 0)) - remedied is > 0 and double gain)
                {
                    double steps = Math.Min((excess[i] - RemediedExcess) / gain, MostRemedies);
                    leastDamping[i] = damping > 0 ? dampings[i] + (steps * damping) : leastDamping[i];
                    leastEffort[i] = efforts[i] + (steps * effort);
                }
            }
        }

        return best is null ? null : (WithLead(best, wanted.Any(knot => knot.HasLead)), bestFigures);
    }

    /// <summary>Where the smoothed q has no law, or must ease a limit, the knot keeps its own.</summary>
    private Tuning? Choose(LocalTuner knot, double smooth, double own)
    {
        IEnumerable<Tuning> tunings = ((double[])[smooth, own]).Select(knot.Fastest).OfType<Tuning>();
        return tunings.FirstOrDefault(tuning => tuning.Limits == _problem.Limits) ?? tunings.FirstOrDefault();
    }

    /// <summary>F is the integral gain times 1 + T. The best T at each knot is too rough to be followed closely.</summary>
    private GainSchedule WithLead(MatrixFit gains, bool hasLead)
    {
        int tracked = _problem.Increments.Tracked.Count;
        double[] Lead(LocalTuner knot) =>
            hasLead ? knot.Steps.Best(gains.At(knot.Point), 0).Lead.ToColumnMajorArray() : new double[tracked * tracked];
        var lead = new MatrixFit(tracked, ScheduleFit.Of(_grid, [.. _knots.Select(Lead)], _grid.Axes.Count == 1 ? 3 : 2));
        LocalLaw[] laws = [.. _between.Select(tuner => LocalLaw.Leading(gains.At(tuner.Point), lead.At(tuner.Point)))];
        return new(
            gains,
            MatrixFit.Of(_fine, [.. laws.Select(law => law.Feedforward)], FeedforwardFit),
            MatrixFit.Of(_fine, [.. laws.Select(law => law.Conditioning)], ConditioningFit));
    }

    /// <summary>
    /// Where a settling time is asked for, the gentlest law that meets it, and whether the set point needs a lead to meet it.
    /// </summary>
    private (double Effort, bool HasLead) Unhurried(LocalTuner knot, Tuning tuning)
    {
        bool Meets(double trial) => knot.Gains(tuning.Damping, trial) is { } gains
            && knot.Steps.Settling(knot.Steps.Plain(gains)) <= SettlingShare * _problem.Spec.SettlingTime / _problem.Spec.SampleTime;
        double effort = tuning.Effort;
        if (_problem.Spec.SettlingTime is null || !Meets(effort))
        {
            return (effort, true);
        }

        for (double step = 8; step > FinestEffort; step /= 2)
        {
            effort += Meets(effort + step) && knot.Judge(knot.Gains(tuning.Damping, effort + step), true).Excess(tuning.Limits) <= 1
                ? step
                : 0;
        }

        return (effort, false);
    }
}
