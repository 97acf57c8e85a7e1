using KoopmanDsl.Identification.Compact;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Processes;

namespace KoopmanDsl.Design.Tracking;

/// <summary>Designs on the model that explains the log best, and where that gives nothing fit for use, on the runner-up.</summary>
/// <remarks>
/// Under a wandering load a large model all but cancels an integrator, and a compact one gives each output poles of its own.
/// Either can win the fit and yet leave its slopes too uncertain for a law, which only the search for one shows.
/// </remarks>
internal static class ModelFallback
{
    private static readonly Warning Overruled = new(
        WarningKind.RivalsDisagree,
        "The design on the model that explains the log best failed its checks, so this one is on the next best, which the log does not "
        + "rule out. A longer log, with steps that are held until the plant settles, would tell the two apart.");

    /// <param name="spec">The signals, what is written of the model, and which outputs have set points.</param>
    /// <param name="log">The data.</param>
    /// <param name="session">It may hold the best model already.</param>
    /// <param name="design">Designs on a model, with any warning about the choice of it.</param>
    /// <exception cref="KoopmanException">No controller could be certified. The message is that for the best model.</exception>
    public static DesignResult Design(
        TrackingSpec spec, ProcessLog log, DesignSession session, Func<ProcessModel, Warning?, DesignResult> design)
    {
        LiftingSpec lifting = spec.Lifting;
        Lazy<IEnumerable<ProcessModel>> contenders = new(() => ProcessFit.Contenders(lifting, log, session.Progress, session.Cancellation));
        ProcessModel best = session.Model ?? contenders.Value.First();

        // An output that is only read serves by what it tells of the others, and a compact model has no term between two outputs.
        if (best.Compact?.Count > spec.Validate().Length && OnRunnerUp(null) is { } coupled
            && !coupled.Warnings.Any(warning => warning.Kind is WarningKind.ShortLog or WarningKind.RankDeficient or WarningKind.PoorFit))
        {
            return coupled;
        }

        try
        {
            DesignResult first = design(best, null);
            return IsFit(first) ? first : OnRunnerUp(Overruled) ?? first;
        }
        catch (KoopmanException refusal) when (refusal.Fault is Fault.Infeasible or Fault.RivalModel)
        {
            if (OnRunnerUp(refusal.Fault == Fault.Infeasible ? null : Overruled) is { } second)
            {
                return second;
            }

            throw;
        }

        DesignResult? OnRunnerUp(Warning? doubt)
        {
            bool IsOfOtherFamily(ProcessModel model) => (model.Compact is null) != (best.Compact is null);
            if (!lifting.Automatic || contenders.Value.FirstOrDefault(IsOfOtherFamily) is not { } other)
            {
                return null;
            }

            try
            {
                session.Progress?.Invoke("Trying the next best model");
                DesignResult second = design(other, doubt);
                bool needsTrial = best.Compact is not null && StepClaim.HasFewMoves(log, best.Window.Inputs);
                return IsFit(second) && (!needsTrial || new CompactTrial(best, log, second).Passes(session.Cancellation)) ? second : null;
            }
            catch (KoopmanException)
            {
                return null;
            }
        }
    }

    private static bool IsFit(DesignResult design) => design.Certificate.Verdict != Wording.VerifiedInDoubt;
}
