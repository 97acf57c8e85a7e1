using KoopmanDsl.Identification.Liftings;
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
    public static bool IsCurved(ProcessWindow window) => window.Signals.Any(signal => signal.Curve is not null);

    /// <summary>The best loops on the signals as they are. Empty if none were found that keep the limits.</summary>
    public static PidLoop[] ThroughCurves(TrackingProblem problem, ProvenLaw known) =>
        Settings(new PidSearch(problem, known, hasDerivative: true) { BypassesCurves = true }.Run());

    /// <summary>Empty unless there are loops, and they keep the limits.</summary>
    public static PidLoop[] Settings(TunedPid? pid) => pid is { Candidate.Breach: < RivalBreach } ? Unhurried(pid) : [];

    /// <summary>The best loops, with their gains lowered in turn until they are proven.</summary>
    /// <exception cref="KoopmanException">There are none, or no proof was found.</exception>
    public static ProvenLaw Prove(TrackingProblem problem, ProvenLaw known, LawForm form)
    {
        var search = new PidSearch(problem, known, hasDerivative: form != LawForm.Pi);
        ProvenLaw? Proven(PidLoop[] loops) => ProofShares
            .Select(share => Prove(search.First, PidFamily.Scaled(loops, share)) is { } law ? law with { IsSlowed = share < 1 } : null)
            .FirstOrDefault(law => law is not null);
        TunedPid? pid = problem.HasRoomForFilters ? search.Run() : null;
        if (pid is not null && Proven(Unhurried(pid)) is { } proven)
        {
            return proven;
        }

        string cure = "A tracking design can be proven for this plant: use [TrackingDesign], or tune without "
            + (form == LawForm.Pi ? "--pi. A derivative may be enough: leave out NoDerivative, or use --pid." : "--pid.");
        throw new KoopmanException(
            Fault.Infeasible,
            $"No {(form == LawForm.Pi ? "PI" : "PID")} loops were found that "
            + (pid is null ? "hold the plant at every set point. " : "can be proven for all the slopes that the data allow. ") + cure);
    }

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
