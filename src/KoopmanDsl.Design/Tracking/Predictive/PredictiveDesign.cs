using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Verification.Tracking;
using static KoopmanDsl.Design.Tracking.PredictiveThresholds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>Gives a proven law what is declared beside it: rates, preferences, limits on outputs, and a preview.</summary>
/// <param name="problem">The design.</param>
/// <param name="figures">Those of the law.</param>
internal sealed class PredictiveDesign(TrackingProblem problem, TrackingFigures figures)
{
    private readonly TrackingSpec _spec = problem.Spec;

    /// <summary>What could not be had, each with its cure.</summary>
    public List<string> Warnings { get; } = [];

    /// <summary>The worst figures of the loop under the plan's moves, where no limit binds them. Null if there is no plan.</summary>
    public LoopFigures? Planned { get; private set; }

    /// <summary>The loop in the middle of each zone, with the last variable running fastest.</summary>
    public static LinearLoop[] Loops(TrackingLaw law, TrackingProof proof)
    {
        static IEnumerable<double[]> Extended(IEnumerable<double[]> points, (ScheduleVariable S, int Zones) axis) =>
            from point in points
            from zone in Enumerable.Range(0, axis.Zones)
            select (double[])[.. point, double.Lerp(axis.S.Low, axis.S.High, (zone + 0.5) / axis.Zones)];
        IEnumerable<double[]> origin = [[]];
        return [.. law.Schedule.Zip(ZonesOf(law)).Aggregate(origin, Extended).Select(point => new LinearLoop(law, proof, point))];
    }

    /// <exception cref="KoopmanException">A wish cannot be met.</exception>
    public ProvenLaw Complete(ProvenLaw proven, LawForm form)
    {
        proven = proven with { Law = proven.Law with { Actuators = [.. proven.Law.Actuators.Zip(_spec.Lifting.Inputs, Slowed)] } };
        if (form == LawForm.Full && (_spec.NeedsPlan() || _spec.Preview > 0))
        {
            var times = LoopTimes.Of(_spec, figures, Loops(proven.Law, proven.Proof));
            proven = _spec.Lifting.Inputs.Any(input => input.Prefer is not null) ? SpareLoops.Add(problem, proven, times.Slowest) : proven;
            proven = proven with { Law = proven.Law with { Layer = Leading(proven.Law, proven.Proof, times) } };
            proven = _spec.NeedsPlan() ? Planning(proven, times) : proven;
        }

        Warnings.AddRange(LimitWording.Warnings(_spec, proven.Law));
        return proven;
    }

    private static int[] ZonesOf(TrackingLaw law) => [.. law.Schedule.Select(_ => law.Schedule.Count == 1 ? Zones : ZonesOfTwo)];

    private Actuator Slowed(Actuator limits, Signal input) =>
        limits.Moving(input.Rate * _spec.SampleTime, DoubleGap) is var slow && !(slow.Move <= 0)
            ? slow
            : throw new KoopmanException(Fault.InvalidArgument, $"The Rate of '{input.Name}' is too slow for it to move at all. Raise it.");

    private ProvenLaw Planning(ProvenLaw proven, LoopTimes times)
    {
        (PlanTrial chosen, bool isCalm) = new PlanSearch(problem.For(proven.Law.Window), proven, times).Run(figures);
        if (!isCalm)
        {
            Warnings.Add("While a limit is in the way, the loop may swing: no calm plan was found for every plant that the data allow. "
                + $"Try large steps with care. {TrackingFindings.RecordMore}");
        }

        Planned = chosen.Figures;
        return proven with { Law = chosen.Law.Value };
    }

    /// <summary>The layer with its preview, if it has one, and as yet no plans.</summary>
    private PredictiveLayer Leading(TrackingLaw law, TrackingProof proof, LoopTimes times)
    {
        if (_spec.Preview == 0)
        {
            return new(ZonesOf(law), null, [], []);
        }

        int waiting = law.Window.Signals.Take(law.Window.Inputs).Max(input => input.DeadTime);
        PreviewLine line = new(_spec.Preview, Math.Min(Math.Max(_spec.Preview, FewestBehind) + waiting, MostBehind), law.Window);
        int samples = line.Length + Math.Min(Math.Max(2 * times.Horizon, line.Memory / 2), LongestHorizon);
        double[][] Taps(LinearLoop loop)
        {
            problem.BeginTrial();
            return [.. new PreviewFit(loop, samples).Taps(line).Select(LimitPlanner.Tidy)];
        }

        return new(ZonesOf(law), line, [.. Loops(law, proof).Select(Taps)], []);
    }
}
