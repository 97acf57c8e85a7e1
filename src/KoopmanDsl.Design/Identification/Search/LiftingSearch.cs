using System.Diagnostics;
using static System.FormattableString;

namespace KoopmanDsl.Design;

/// <summary>Looks for the lifting whose model runs best on held-out rows.</summary>
/// <param name="signals">The signals, about the first operating point to try.</param>
/// <param name="folds">The training rows.</param>
/// <param name="options">What may vary, and for how long.</param>
internal sealed class LiftingSearch(LiftingSpec signals, Folds folds, SearchOptions options)
{
    private readonly List<Candidate> _candidates = [];
    private readonly Stopwatch _clock = Stopwatch.StartNew();

    /// <summary>Whether everything planned was tried within the budget. Then the result does not depend on the machine's speed.</summary>
    public bool IsComplete { get; private set; } = true;

    /// <summary>The candidates, best first.</summary>
    /// <exception cref="KoopmanException">The rows are too few for even the smallest model.</exception>
    public IReadOnlyList<Candidate> Run(CancellationToken cancellation)
    {
        LiftingSpec[] structures = [.. SearchPlan.Structures(signals, folds)];
        if (structures.Length == 0)
        {
            throw new KoopmanException(
                Fault.TooFewRows,
                Invariant($"The {folds.Rows} rows are too few to search. With any quarter held out, the rest must give ")
                + Invariant($"{2 * (signals with { Model = SurrogateModel.Linear }).RegressorCount()} windows, ")
                + "and an episode of n rows gives n - 1. Record more.");
        }

        Explore(structures[0], cancellation);
        Stage("Delays, degrees and ridges", structures[1..], Explore, until: 0.6, cancellation);
        Stage("Refining the leaders", [.. SearchPlan.Leading(Candidate.Ranked(_candidates))], RefineLeader, until: 0.85, cancellation);
        Stage("Refining models of few terms", [.. SearchPlan.Sparse(structures)], RefineSparse, until: 1, cancellation);
        return Candidate.Ranked(_candidates);
    }

    // Works through liftings until a share of the budget has passed.
    private void Stage(
        string name, LiftingSpec[] liftings, Action<LiftingSpec, CancellationToken> work, double until, CancellationToken cancellation)
    {
        IsComplete &= TimeLimit.Run((until * options.Budget) - _clock.Elapsed, Work, cancellation);
        options.Progress?.Invoke(name, 1);

        // Nothing improves on an exact model, and the simplest come first.
        void Work(CancellationToken deadline)
        {
            for (int i = 0; i < liftings.Length && !_candidates.Any(candidate => candidate.IsExact); i++)
            {
                options.Progress?.Invoke(name, (double)i / liftings.Length);
                deadline.ThrowIfCancellationRequested();
                work(liftings[i], deadline);
            }
        }
    }

    // A longer delay can make up for a wrong operating point by an integrator, so a plain case of one is mended first.
    private void Explore(LiftingSpec structure, CancellationToken cancellation)
    {
        Judge(SearchPlan.Variants(structure), cancellation);
        if (SearchPlan.IsQuick(structure) && ImbalanceOf(structure, cancellation) is { IsDominant: true } imbalance)
        {
            JudgeBalanced(imbalance, cancellation);
        }
    }

    private void RefineLeader(LiftingSpec leader, CancellationToken cancellation)
    {
        JudgeBalanced(ImbalanceOf(leader, cancellation), cancellation);
        Candidate best = Candidate.Ranked(_candidates).First(c => SearchPlan.Structure(c.Lifting) == SearchPlan.Structure(leader));
        Judge(best.IsExact ? [] : Refined([best.Lifting]), cancellation);
    }

    private void RefineSparse(LiftingSpec structure, CancellationToken cancellation) =>
        Judge(Refined(SearchPlan.SparseVariants(structure)), cancellation);

    private IEnumerable<LiftingSpec> Refined(IEnumerable<LiftingSpec> liftings) =>
        from lifting in liftings
        from horizon in (int[])[SearchPlan.ShortHorizon, SearchPlan.LongHorizon]
        let refined = lifting with { Horizon = Math.Min(horizon, Math.Min(folds.LongestRun, options.RunLength ?? horizon)) }
        where SearchPlan.CanRefine(refined)
        select refined;

    private Imbalance? ImbalanceOf(LiftingSpec lifting, CancellationToken cancellation)
    {
        var lifted = new LiftedData(new(lifting), folds.All, outputsOnly: true, cancellation);
        return Imbalance.Of(lifted, lifted.Regress(null, cancellation));
    }

    private void JudgeBalanced(Imbalance? imbalance, CancellationToken cancellation)
    {
        if (imbalance?.Balanced(options.MovesInputs, options.MovesOutputs) is { } balanced)
        {
            Judge([balanced, balanced with { Ridge = 0, Terms = 0 }], cancellation);
        }
    }

    // The liftings share their structure and their operating point.
    private void Judge(IEnumerable<LiftingSpec> liftings, CancellationToken cancellation)
    {
        Trial? trial = null;
        foreach (LiftingSpec lifting in liftings.Where(lifting => !_candidates.Any(candidate => candidate.Lifting == lifting)))
        {
            trial ??= new(lifting, folds, options.RunLength, cancellation);
            _candidates.Add(trial.Judge(lifting));
        }
    }
}
