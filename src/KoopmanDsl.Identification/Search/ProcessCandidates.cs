using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Identification.Prediction;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Processes;

namespace KoopmanDsl.Identification.Search;

/// <summary>The candidates of a search that have a pole, dead times or a learned observable.</summary>
/// <remarks>
/// Each is the model that its declaration gives on the training rows. Its coefficients are fitted again without each held-out
/// part, on which it then runs from the same row as every other candidate.
/// </remarks>
internal sealed class ProcessCandidates(LiftingSpec signals, Folds folds, int? runLength)
{
    private const int MostTerms = 60, Leaders = 4;

    private static readonly int[] Delays = [1, 2, 3, 4, 6];
    private static readonly double[] Poles = [0, 0.5, 0.7, 0.8, 0.9, 0.95];

    private ProcessLog[]? _fitted;

    /// <summary>The large model that an automatic lifting chooses, written out. Null if the rows are too few for it.</summary>
    public Candidate? Automatic(CancellationToken cancellation) =>
        Attempt(() => ProcessFit.Large(signals with { Automatic = true }, Whole(cancellation), null, cancellation))?.Window is { } window
            ? Judge(
                signals with
                {
                    Inputs = [.. signals.Inputs.Zip(window.Signals, (input, found) => input with { DeadTime = found.DeadTime })],
                    Automatic = true,
                    IsDelayFixed = true,
                    Model = SurrogateModel.Linear,
                    Delay = window.Delay,
                    Pole = window.Pole,
                },
                cancellation)
            : null;

    /// <summary>
    /// That choice is the best one step ahead. A free run is often better with another pole or delay, so those are tried.
    /// </summary>
    public static IEnumerable<LiftingSpec> Written(LiftingSpec automatic) =>
        from degree in (int[])[1, 2, 3]
        from delay in Delays.Union([automatic.Delay])
        from pole in Poles.Union([automatic.Pole ?? 0])
        let lifting = automatic with { Automatic = false, IsDelayFixed = false, Delay = delay, Pole = pole, Degree = degree }
        where lifting.RegressorCount() <= MostTerms && (pole > 0 || lifting.Inputs.Any(input => input.DeadTime > 0))
        select lifting with { Ridge = degree > 1 ? SearchThresholds.CurvedRidge : 0 };

    /// <summary>The windows of the best of those, each with the dictionary and the observables left to be chosen.</summary>
    public static IEnumerable<LiftingSpec> Reopened(IEnumerable<Candidate> ranked) =>
        ranked.Where(candidate => candidate.Process is not null)
            .Select(candidate => candidate.Lifting with { Automatic = true, IsDelayFixed = true, Degree = 1, Ridge = 0 })
            .Distinct().Take(Leaders);

    public Candidate? Judge(LiftingSpec lifting, CancellationToken cancellation)
    {
        if (Fit(lifting, cancellation) is not { } model)
        {
            return null;
        }

        _fitted ??= [.. folds.Splits.Select(split => ProcessLog.Read(signals, split.Fitted, cancellation))];

        // A filter starts as if the plant had been at rest, and must forget that before a run at the start of an episode is judged.
        int warmup = new RunnableModel(model, lifting).LeastWarmup + Math.Min(model.Window.Memory(), folds.LongestRun / 3);
        FreeRunError[] Measure(RunnableModel part, int split) =>
            [.. folds.HeldOutRuns(split, warmup).Select(rows => part.Run(rows.Data, rows.Warmup, runLength, trace: null, cancellation))];
        FreeRunError[]? Run(int split) => Attempt(() => ProcessFit.Fit(lifting, _fitted[split], model.Window, model.Dictionary)) is { } part
            ? Measure(new(part, lifting), split)
            : null;
        FreeRunError[]?[] splits = folds.ForEachSplit(Run, cancellation);
        FreeRunError[] errors = splits.Contains(null) ? [] : [.. splits.SelectMany(split => split!)];
        return errors.All(error => error.Steps == 0)
            ? null
            : Candidate.Of(lifting, FreeRunError.Pooled(errors), folds) with { Process = model };
    }

    private static ProcessModel? Attempt(Func<ProcessModel> fit)
    {
        try
        {
            return fit();
        }
        catch (KoopmanException refusal) when (refusal.Fault is Fault.TooFewRows or Fault.TooLarge)
        {
            return null;
        }
    }

    private ProcessLog Whole(CancellationToken cancellation) => ProcessLog.Read(signals, folds.All, cancellation);

    private ProcessModel? Fit(LiftingSpec lifting, CancellationToken cancellation) =>
        Attempt(() => ProcessFit.Run(lifting, folds.All, cancellation));
}
