using KoopmanDsl.Model.Designs.Tracking;
using static KoopmanDsl.Design.Tracking.PredictiveThresholds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>A law with the plans of one tuning, and their worst figures over the zones.</summary>
internal sealed record PlanTrial(LoopFigures Figures, Lazy<TrackingLaw> Law);

/// <summary>Takes the keenest tuning of the plans whose loop is quiet and robust, and that does not chatter at its limits.</summary>
internal sealed class PlanSearch
{
    private readonly TrackingProblem _problem;
    private readonly ProvenLaw _proven;
    private readonly LinearLoop[] _loops;
    private readonly LoopAssessment[] _judges;
    private readonly LimitTests _tests;
    private readonly double _pace;

    /// <param name="problem">The design, on the law's own window.</param>
    /// <param name="proven">The law, whose layer has no plans yet.</param>
    /// <param name="times">Its times.</param>
    public PlanSearch(TrackingProblem problem, ProvenLaw proven, LoopTimes times)
    {
        (_problem, _proven, _loops, _pace) = (problem, proven, PredictiveDesign.Loops(proven.Law, proven.Proof), PlanPace / times.Slowest);
        _judges = [.. _loops.Select(loop => new LoopAssessment(problem, problem.Spectrum, proven.Proof.Assumption(), loop.Point))];
        _tests = new(Spec.Lifting.Outputs, _loops[_loops.Length / 2], times.Planned);
    }

    private TrackingSpec Spec => _problem.Spec;

    /// <summary>If no tuning keeps the limits, that which passes them least. That is calm if it is robust and does not chatter.</summary>
    /// <param name="law">The law's figures, which a plan need not better.</param>
    public (PlanTrial Chosen, bool IsCalm) Run(TrackingFigures law)
    {
        double peak = 1 + (PlanPeak * (Math.Max(Spec.MaxSensitivity, law.PeakSensitivity) - 1));
        LoopFigures limits = new(LawThresholds.ProvableRobustness, Math.Max(Spec.InputNoise, law.InputNoise), peak, peak);
        List<PlanTrial> trials = [];
        foreach ((double calm, double doubt) in Tunings.Where(tuning => Suits(tuning.Calm, tuning.Doubt)))
        {
            trials.Add(Try(new(calm, doubt, _pace)));
            if (trials[^1].Figures.Excess(limits) <= 1 && !Chatters(trials[^1]))
            {
                return (trials[^1], true);
            }
        }

        PlanTrial nearest = trials.MinBy(trial => trial.Figures.Excess(limits))!;
        return (nearest, nearest.Figures.Robustness < 1 && !Chatters(nearest));
    }

    /// <summary>Only a limit on an output gains from a plan that takes a surprise for a load at once.</summary>
    private bool Suits(double calm, double doubt) =>
        (doubt == WatchThresholds.NoiseShare || Spec.Lifting.Outputs.Any(output => (output.KeepAbove ?? output.KeepBelow) is not null))
        && (Spec.SettlingTime is null || calm >= GentleCalm);

    private PlanTrial Try(PlanTuning tuning)
    {
        _problem.BeginTrial();
        LimitPlanner[] planners = [.. _loops.Select(loop => new LimitPlanner(loop, _tests, Spec.Preview, tuning))];
        IEnumerable<LoopFigures> figures = planners.Zip(_judges, (planner, judge) => planner.Judge(_problem.Increments, judge));
        PredictiveLayer Layer() => _proven.Law.Layer! with { Plans = [.. planners.Select(planner => planner.Plan())] };
        return new(figures.Aggregate((a, b) => a.Looser(b)), new(() => _proven.Law with { Layer = Layer() }));
    }

    private bool Chatters(PlanTrial trial) => new ChatterTrial(Spec.Lifting, trial.Law.Value, _proven.Proof).Chatters();
}
