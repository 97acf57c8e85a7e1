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
    /// <summary>A rival must lower the squared held-out error by this share before its slopes take the place of the model's.</summary>
    private const double RivalGain = 0.01;

    /// <summary>The share of the log that lies in the certified range.</summary>
    public double Coverage { get; init; }

    /// <summary>The best PID between the window's signals that was found on the way, if any was.</summary>
    public TunedPid? BestPid { get; init; }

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
    /// <param name="form">Of the law. A PID needs a model without learned curves.</param>
    /// <exception cref="KoopmanException">The declaration is malformed, or no law can be proven.</exception>
    public static TrackingDesign Run(
        TrackingSpec spec, ProcessModel model, ProcessLog log, DesignSession session, LawForm form = LawForm.Full)
    {
        int[] tracked = spec.Validate();
        spec = spec with { Lifting = spec.Lifting.ForProcess() };
        TrackingValidation.RequireUsable(spec.Lifting, model, log, tracked);
        var windows = new LoggedWindows(new(log, model.Window), isFromStart: model.Compact is not null);
        var problem = new TrackingProblem(spec, windows, tracked, session.Cancellation)
        {
            Heartbeat = model.Window.Registers > Heartbeat.QuietRegisters ? new(session.Progress) : null,
            CompactPlants = model.Compact is null ? null : AllowedPlants.At(spec.Lifting, model, log),
        };
        session.Progress?.Invoke("Finding the plant's slopes");
        SlopeEvidence nominal = model.Compact is { } compact
            ? new CompactSlopes(model, compact)
            : new GradientSlopes(spec.Lifting, problem.Windows, model, spec.Lifting.Automatic ? model.AddedNoise() : 0);
        SlopeEvidence best = Rival(spec.Lifting, log, model, session.Cancellation) is { } rival
            ? new GradientSlopes(spec.Lifting, problem.Windows, rival, rival.AddedNoise())
            : nominal;
        var search = new LawSearch(problem, nominal, best, session.Progress, budget: 20);
        (ProvenLaw? proven, ProcessModel? smoother) = (search.Run(), null);
        foreach (ProcessModel next in NextModels(spec.Lifting, log, best.Model, session.Cancellation).TakeWhile(_ => proven is null))
        {
            session.Progress?.Invoke("Trying a smoother model");
            var evidence = new GradientSlopes(spec.Lifting, problem.Windows, smoother = next, OrdinarySensorNoise);
            proven = new LawSearch(problem, evidence, evidence, session.Progress, budget: 4).Run();
        }

        if (proven is null)
        {
            throw TrackingRefusal.For(problem, search, model, AllowedPlants.At(spec.Lifting, model, log));
        }

        session.Progress?.Invoke("Optimising the gains");
        (proven, TunedPid? pid) = Optimised(problem, proven, form);
        var figures = TrackingFigures.Of(problem, proven);
        return new(proven.Law, proven.Proof, figures, [.. TrackingFindings.Warnings(problem, proven, figures, smoother)])
        {
            Coverage = proven.Coverage,
            BestPid = pid,
        };
    }

    /// <remarks>A law that was slowed to a settling time is the gentlest, which is what was asked for, so it stays.</remarks>
    private static (ProvenLaw Law, TunedPid? Pid) Optimised(TrackingProblem problem, ProvenLaw proven, LawForm form)
    {
        bool hasRoom = problem.Filtered(0).Registers + proven.Law.Tracked.Count <= TrackingLaw.MostStates;
        var search = new PidSearch(problem, proven, hasDerivative: form != LawForm.Pi);
        TunedPid? pid = hasRoom ? search.Run() : null;
        if (form != LawForm.Full)
        {
            return (PidDesign.Prove(pid, form), pid);
        }

        return (hasRoom && problem.Spec.SettlingTime is null ? new LawOptimiser(pid?.Testbed ?? search.First, pid).Run() : proven, pid);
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
            model.ScaledErrors().Zip(best.ScaledErrors()).All(e => e.First <= double.Hypot(1.05 * e.Second, OrdinarySensorNoise));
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
        return best.Score < (double.IsFinite(score) ? score : own) - RivalGain
            ? ProcessFit.Smoothed(lifting with { Ridge = 0 }, log, model.Window, best.Dictionary)
            : null;
    }
}
