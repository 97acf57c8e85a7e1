using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Verification.Tracking;
using static KoopmanDsl.Identification.Processes.ProcessThresholds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>A tracking law whose proof has passed the exact check.</summary>
/// <param name="Law">The law.</param>
/// <param name="Proof">Its proof.</param>
/// <param name="Figures">For the certificate.</param>
/// <param name="Warnings">What was given up, each in plain sentences with its cure.</param>
internal sealed record TrackingDesign(TrackingLaw Law, TrackingProof Proof, TrackingFigures Figures, IReadOnlyList<string> Warnings)
{
    /// <summary>The share of the log that lies in the certified range.</summary>
    public double Coverage { get; init; }

    /// <summary>The best PID under a full law's limits. Empty if none was found that keeps them.</summary>
    public IReadOnlyList<PidLoop> BestPid { get; init; } = [];

    /// <inheritdoc cref="PredictiveDesign.Planned"/>
    public LoopFigures? Planned { get; init; }

    /// <summary>The law as its stored file gives it: with the timeout, and with what its controller expects of the plant.</summary>
    public TrackingLaw RunningLaw(TrackingSpec spec) => Law with
    {
        TimeoutSamples = Timeouts.Samples(spec.Timeout, spec.SampleTime),
        Expected = ExpectedPlant.Of(Law, Proof.ToJson(), Figures.ToJson(), spec.SampleTime),
    };

    /// <param name="spec">What is asked for.</param>
    /// <param name="model">The lifting's model, from <see cref="ProcessFit"/>.</param>
    /// <param name="log">That which the model was fitted to.</param>
    /// <param name="session">Only its progress and cancellation are used, since no semidefinite program is needed.</param>
    /// <param name="form">Of the law.</param>
    /// <exception cref="KoopmanException">The declaration is malformed, or no law can be proven.</exception>
    public static TrackingDesign Run(
        TrackingSpec spec, ProcessModel model, ProcessLog log, DesignSession session, LawForm form = LawForm.Full)
    {
        (TrackingProblem problem, ProvenLaw proven, ProcessModel? smoother) = FirstLaw(spec, model, log, session, form);
        session.Progress?.Invoke("Optimising the gains");
        (proven, PidLoop[] rival) =
            form == LawForm.Full ? Optimised(problem, proven) : (PidDesign.Prove(problem, proven, form), []);
        var figures = TrackingFigures.Of(problem, proven);
        PredictiveDesign layer = new(problem, figures);
        proven = layer.Complete(proven, form);

        // The proof of spare inputs may cover slower ramps of the schedule.
        figures = proven.Law.Spare.Count > 0 && proven.Law.Schedule.Count > 0 ? TrackingFigures.Of(problem, proven) : figures;
        string[] warnings = [.. TrackingFindings.Warnings(problem, proven, figures, smoother), .. layer.Warnings];
        return new(proven.Law, proven.Proof, figures, warnings)
        {
            Coverage = proven.Coverage,
            BestPid = rival,
            Planned = layer.Planned,
        };
    }

    /// <summary>The proven law of the quadratic cost, and the smoother model that it needed, if it did.</summary>
    /// <exception cref="KoopmanException">The declaration is malformed, or no law can be proven.</exception>
    private static (TrackingProblem Problem, ProvenLaw Law, ProcessModel? Smoother) FirstLaw(
        TrackingSpec spec, ProcessModel model, ProcessLog log, DesignSession session, LawForm form)
    {
        int[] tracked = spec.Validate();
        spec = spec with { Lifting = spec.Lifting.ForProcess() };
        TrackingValidation.RequireUsable(spec.Lifting, model, log, tracked);
        LoggedWindows Logged(ProcessWindow window) => new(new(log, window), isFromStart: model.Compact is not null);
        LoggedWindows windows = Logged(model.Window);
        LoggedWindows? straight = form != LawForm.Full && PidDesign.IsCurved(model.Window) ? Logged(model.Window.Straightened()) : null;
        SlopeEvidence ForLaw(SlopeEvidence slopes) => straight is null ? slopes : new StraightSlopes(slopes, straight);
        var problem = new TrackingProblem(spec, straight ?? windows, tracked, session.Cancellation)
        {
            Heartbeat = model.Window.Registers > Heartbeat.QuietRegisters ? new(session.Progress, session.Clock) : null,
            CompactPlants = model.Compact is null ? null : AllowedPlants.At(spec.Lifting, model, log),
        };
        session.Progress?.Invoke("Finding the plant's slopes");
        SlopeEvidence nominal = ForLaw(model.Compact is { } compact
            ? new CompactSlopes(problem, model, compact)
            : new GradientSlopes(spec.Lifting, windows, model, spec.Lifting.Automatic ? model.AddedNoise() : 0));
        SlopeEvidence best = Rival(spec.Lifting, log, model, session.Cancellation) is { } rival
            ? ForLaw(new GradientSlopes(spec.Lifting, windows, rival, rival.AddedNoise()))
            : nominal;
        var search = new LawSearch(problem, nominal, best, session.Progress, budget: 20);
        (ProvenLaw? proven, ProcessModel? smoother) = (search.Run(), null);
        foreach (ProcessModel next in NextModels(spec.Lifting, log, best.Model, session.Cancellation).TakeWhile(_ => proven is null))
        {
            session.Progress?.Invoke("Trying a smoother model");
            SlopeEvidence evidence = ForLaw(new GradientSlopes(spec.Lifting, windows, smoother = next, OrdinarySensorNoise));
            proven = new LawSearch(problem, evidence, evidence, session.Progress, budget: 4).Run();
        }

        if (proven is null)
        {
            throw TrackingRefusal.For(problem, search, model, AllowedPlants.At(spec.Lifting, model, log));
        }

        return (problem, proven, smoother);
    }

    /// <remarks>A law that was slowed to a settling time is the gentlest, which is what was asked for, so it stays.</remarks>
    private static (ProvenLaw Law, PidLoop[] Rival) Optimised(TrackingProblem problem, ProvenLaw proven)
    {
        if (!problem.HasRoomForFilters)
        {
            return (proven, []);
        }

        var search = new PidSearch(problem, proven, hasDerivative: true);
        TunedPid? pid = search.Run();
        ProvenLaw best = problem.Spec.SettlingTime is null ? new LawOptimiser(pid?.Testbed ?? search.First, pid).Run() : proven;
        return (best, PidDesign.IsCurved(problem.Window) ? PidDesign.ThroughCurves(problem, proven) : PidDesign.Settings(pid));
    }

    /// <summary>Smoother models on the same window that predict nearly as well, or as well as a real sensor could tell.</summary>
    /// <remarks>A fit to very quiet data spends large coefficients on the last digits, and its gradient then swings wildly.</remarks>
    private static IEnumerable<ProcessModel> NextModels(
        LiftingSpec lifting, ProcessLog log, ProcessModel best, CancellationToken cancellation)
    {
        if (best.Compact is not null)
        {
            return [];
        }

        double terms = ProcessBasis.Count(best.Window, best.Dictionary);
        IEnumerable<ProcessDictionary> simpler = ProcessSearch.Dictionaries(int.MaxValue)
            .Where(dictionary => ProcessBasis.Count(best.Window, dictionary) < terms)
            .OrderBy(dictionary => ProcessBasis.Count(best.Window, dictionary));
        bool IsNearlyAsGood(ProcessModel model) =>
            model.ScaledErrors().Zip(best.ScaledErrors())
                .All(e => e.First <= double.Hypot(LawThresholds.NearlyAsGood * e.Second, OrdinarySensorNoise));
        IEnumerable<ProcessModel> Fitted(IEnumerable<ProcessDictionary> dictionaries) => dictionaries.Select(dictionary =>
        {
            cancellation.ThrowIfCancellationRequested();
            return ProcessFit.Fit(lifting with { Ridge = 0 }, log, best.Window, dictionary, OrdinarySensorNoise);
        }).Where(IsNearlyAsGood).Take(1);
        return Fitted(best.ScaledErrors().Min() < OrdinarySensorNoise ? [best.Dictionary] : []).Concat(Fitted(simpler));
    }

    /// <summary>A model on the same window that predicts better than one whose degree was written. Its slopes are the likelier.</summary>
    private static ProcessModel? Rival(LiftingSpec lifting, ProcessLog log, ProcessModel model, CancellationToken cancellation)
    {
        if (model.Compact is not null || (lifting.Automatic && !lifting.IsDegreeFixed))
        {
            return null;
        }

        int[] rows = ProcessFit.Rows(log, model.Window, TrialRows);
        var trials = new ProcessTrials(lifting with { Ridge = 0 }, log, rows, [model.Window.Delay], cancellation);
        ProcessTrial best = ProcessSearch.Dictionaries(int.MaxValue).Select(dictionary => trials.Run(model.Window, dictionary)).Best();
        double own = model.ScaledErrors().Average(error => ProcessTrials.ScoreOf(error * error));
        double score = trials.Run(model.Window, model.Dictionary).Score;
        return best.Score < (double.IsFinite(score) ? score : own) - LawThresholds.RivalGain
            ? ProcessFit.Smoothed(lifting with { Ridge = 0 }, log, model.Window, best.Dictionary)
            : null;
    }
}
