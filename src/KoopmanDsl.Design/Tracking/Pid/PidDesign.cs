using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Processes;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Design.Tracking.OptimiserThresholds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>Which gains a tracking law may have.</summary>
internal enum LawForm
{
    Full,
    Pid,
    Pi,
}

/// <summary>Makes the best PID loops into a proven law, or into the rival of a full one.</summary>
internal static class PidDesign
{
    /// <summary>A PID acts on the signals as they are. So the curvature that a learned curve took out must go into the slopes.</summary>
    public static ProcessModel Straight(TrackingSpec spec, ProcessModel model, ProcessLog log, DesignSession session) =>
        IsCurved(model) ? ProcessFit.Run(spec.Lifting, log with { AllowsCurves = false }, session.Progress, session.Cancellation) : model;

    /// <summary>The best PID under a full design's limits. Empty if none was found that keeps them.</summary>
    public static PidLoop[] Rival(TrackingSpec spec, ProcessModel model, TrackingDesign design, ProcessLog log, DesignSession session)
    {
        try
        {
            TunedPid? pid = IsCurved(model)
                ? TrackingDesign.Run(spec, Straight(spec, model, log, session), log, session, LawForm.Pid).BestPid
                : design.BestPid;
            return pid is { Candidate.Breach: < RivalBreach } ? Unhurried(pid) : [];
        }
        catch (KoopmanException)
        {
            return [];
        }
    }

    /// <summary>The loops, with their gains lowered in turn until they are proven.</summary>
    /// <exception cref="KoopmanException">There are none, or no proof was found.</exception>
    public static ProvenLaw Prove(TunedPid? pid, LawForm form)
    {
        PidLoop[] loops = pid is null ? [] : Unhurried(pid);
        foreach (double share in pid is null ? [] : ProofShares)
        {
            if (Prove(pid!.Testbed, PidFamily.Scaled(loops, share)) is { } proven)
            {
                return proven with { IsSlowed = share < 1 };
            }
        }

        string cure = "A tracking design can be proven for this plant: use [TrackingDesign], or tune without "
            + (form == LawForm.Pi ? "--pi. A derivative may be enough: leave out NoDerivative, or use --pid." : "--pid.");
        throw new KoopmanException(
            Fault.Infeasible,
            $"No {(form == LawForm.Pi ? "PI" : "PID")} loops were found that "
            + (pid is null ? "hold the plant at every set point. " : "can be proven for all the slopes that the data allow. ") + cure);
    }

    private static bool IsCurved(ProcessModel model) => model.Window.Signals.Any(signal => signal.Curve is not null);

    /// <summary>The gains come from the settings as they are typed, so that it is those which are proven.</summary>
    private static ProvenLaw? Prove(Testbed near, PidLoop[] loops)
    {
        TrackingLaw law = near.KnownLaw.Law.AsPid(loops, near.Problem.Spec.SampleTime);
        var local = LocalLaw.Of(law, [.. law.Schedule.Select(_ => 0.0)]);
        TrackingProblem problem = near.Problem.For(law.Window);
        LoopFigures[] figures =
            [.. near.FineGrid.Points.Select(at => new LoopAssessment(problem, problem.Spectrum, near.Set, at).Of(local.Gains))];
        MatrixFit Constant(Matrix<double> matrix) => MatrixFit.Constant(near.Set.Grid, matrix);
        GainSchedule schedule = new(Constant(local.Gains), Constant(local.Feedforward), Constant(local.Conditioning));
        return figures.All(at => at.Robustness < LawThresholds.ProvableRobustness)
            ? new LawProver(problem, near.Set, schedule, figures).Replace(near.KnownLaw with { Law = law })
            : null;
    }

    /// <summary>Where a settling time is asked for, the lowest gains that meet it and pass no limit further.</summary>
    private static PidLoop[] Unhurried(TunedPid pid)
    {
        (Testbed testbed, PidLoop[] gentlest) = (pid.Testbed, pid.Loops);
        double? samples = LawThresholds.SettlingShare * testbed.Problem.Spec.SettlingTime / testbed.Problem.Spec.SampleTime;
        double Settling(OperatingPoint point, LocalLaw law) => new StepTrials(testbed.Problem, point.Slopes).Settling(law);
        bool Meets(PidLoop[] loops) => TunedPid.From(testbed, pid.Family, loops, testbed.Rough, 0)?.Candidate is { } found
            && found.Breach <= Math.Max(pid.Candidate.Breach, SlightBreach)
            && testbed.Rough.Zip(found.Scores).All(at => Settling(at.First, at.Second.Law) <= samples);
        for (double share = Slowing; samples is not null && share > GentlestShare; share *= Slowing)
        {
            // A lag is slowed by its gain alone. An integrator then rings, unless its integral time grows too.
            PidLoop[][] trials = [PidFamily.Scaled(pid.Loops, share), PidFamily.Scaled(pid.Loops, share, stretch: 1 / share)];
            gentlest = trials.FirstOrDefault(Meets) ?? gentlest;
        }

        return gentlest;
    }
}
