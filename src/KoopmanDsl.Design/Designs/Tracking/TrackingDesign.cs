using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Processes;

namespace KoopmanDsl.Design.Designs.Tracking;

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

    /// <param name="spec">What is asked for.</param>
    /// <param name="model">The lifting's model, from <see cref="ProcessFit"/>.</param>
    /// <param name="data">Those that the model was fitted to.</param>
    /// <param name="session">Only its cancellation is used, since no semidefinite program is needed.</param>
    /// <param name="progress">Is told of each stage, in a few words.</param>
    /// <exception cref="KoopmanException">The declaration is malformed, or no law can be proven.</exception>
    public static TrackingDesign Run(
        TrackingSpec spec, ProcessModel model, DataSet data, DesignSession session, Action<string>? progress = null)
    {
        int[] tracked = spec.Validate();
        spec = spec with { Lifting = spec.Lifting.ForProcess() };
        ProcessLog log = ProcessLog.Read(spec.Lifting, data, session.Cancellation);
        TrackingValidation.RequireUsable(spec.Lifting, model.Window, log, tracked);
        var problem = new TrackingProblem(spec, new(new(log, model.Window)), tracked, session.Cancellation);
        progress?.Invoke("Finding the plant's slopes");
        var nominal = new SlopeEvidence(spec.Lifting, problem.Windows, model);
        SlopeEvidence best = Rival(spec.Lifting, log, model, session.Cancellation) is { } rival
            ? new(spec.Lifting, problem.Windows, rival)
            : nominal;
        var search = new LawSearch(problem, nominal, best, progress);
        ProvenLaw proven = search.Run() ?? throw TrackingFindings.Failure(problem, search);
        var figures = TrackingFigures.Of(problem, proven);
        return new(proven.Law, proven.Proof, figures, [.. TrackingFindings.Warnings(problem, search, proven, figures)]) { Coverage = proven.Coverage };
    }

    /// <summary>A model on the same window that predicts better than one whose degree was written. Its slopes are the likelier.</summary>
    private static ProcessModel? Rival(LiftingSpec lifting, ProcessLog log, ProcessModel model, CancellationToken cancellation)
    {
        if (lifting.Automatic && !lifting.IsDegreeFixed)
        {
            return null;
        }

        int[] rows = ProcessFit.Rows(log, model.Window, ProcessSearch.MostRows);
        var trials = new ProcessTrials(lifting with { Ridge = 0 }, log, rows, [model.Window.Delay], cancellation);
        ProcessTrial best = ProcessSearch.Dictionaries(int.MaxValue).Select(dictionary => trials.Run(model.Window, dictionary)).Best();
        double own = model.HeldOutErrors
            .Select((error, output) => error / model.Window.Signals[model.Window.Drivers + output].Scale)
            .Average(error => 2 * Math.Log(double.Hypot(error, ProcessTrials.Resolution)));
        double score = trials.Run(model.Window, model.Dictionary).Score;
        return best.Score < (double.IsFinite(score) ? score : own) - RivalGain
            ? ProcessFit.Fit(lifting with { Ridge = 0 }, log, model.Window, best.Dictionary)
            : null;
    }
}
