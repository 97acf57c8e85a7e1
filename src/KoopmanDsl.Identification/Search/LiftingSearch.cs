using System.Diagnostics;
using KoopmanDsl.Identification.Diagnosis;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Identification.Prediction;
using static KoopmanDsl.Identification.Search.SearchThresholds;

namespace KoopmanDsl.Identification.Search;

/// <summary>Looks for the lifting whose model runs best on held-out rows.</summary>
/// <param name="signals">The signals, about the first operating point to try.</param>
/// <param name="folds">The training rows.</param>
/// <param name="options">What may vary, and for how long.</param>
internal sealed class LiftingSearch(LiftingSpec signals, Folds folds, SearchOptions options)
{
    private readonly List<Candidate> _candidates = [];
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly ProcessCandidates _processes = new(signals, folds, options.RunLength);
    private TimeSpan _processTime;

    /// <summary>Whether everything planned was tried within the budget. Then the result does not depend on the machine's speed.</summary>
    public bool IsComplete { get; private set; } = true;

    private IReadOnlyList<Candidate> Plain => Candidate.Ranked(_candidates.Where(candidate => candidate.Process is null));

    /// <summary>The candidates, best first.</summary>
    /// <exception cref="KoopmanException">The rows are too few for even the smallest model.</exception>
    public IReadOnlyList<Candidate> Run(CancellationToken cancellation)
    {
        LiftingSpec[] structures = [.. SearchPlan.Structures(Resting(cancellation), folds)];
        if (structures.Length == 0)
        {
            throw new KoopmanException(
                Fault.TooFewRows,
                Invariant($"The {folds.Rows} rows are too few to search. With any quarter held out, the rest must give ")
                + Invariant($"{2 * (signals with { Model = SurrogateModel.Linear }).RegressorCount()} windows, ")
                + "and an episode of n rows gives n - 1. Record more.");
        }

        Explore(structures[0], cancellation);

        // Where there is dead time nothing else will do, so this one candidate may take time from the others.
        ProcessStage("Dead times and a pole", [signals], (_, deadline) => _processes.Automatic(deadline), options.Budget / 2, cancellation);
        Stage("Delays, degrees and ridges", structures[1..], Explore, Until(StructuresEnd), cancellation);
        if (_candidates.Find(c => c.Process is not null) is { } automatic
            && !(automatic.RelativeError > Promising * Plain[0].RelativeError))
        {
            LiftingSpec[] written = [.. ProcessCandidates.Written(automatic.Lifting)];
            ProcessStage("Other poles", written, _processes.Judge, ProcessTime(PolesEnd), cancellation);
            LiftingSpec[] reopened = [.. ProcessCandidates.Reopened(Candidate.Ranked(_candidates)).Except([automatic.Lifting])];
            ProcessStage("Learned observables", reopened, _processes.Judge, ProcessTime(1), cancellation);
        }

        Stage("Refining the leaders", [.. SearchPlan.Leading(Plain)], RefineLeader, Until(LeadersEnd), cancellation);
        Stage("Refining models of few terms", [.. SearchPlan.Sparse(structures)], RefineSparse, Until(1), cancellation);
        if (options.TriesFeatures && !(Candidate.Ranked(_candidates)[0].RelativeError < CloseEnough))
        {
            LiftingSpec[] featured = [.. SearchPlan.Featured(structures, folds)];
            Stage("Radial bases and Fourier features", featured, ExploreFeatures, Until(1), cancellation);
            Stage("Refining the features", [.. SearchPlan.FeaturedLeaders(Plain)], RefineFeatures, Until(1), cancellation);
        }

        return Candidate.Ranked(_candidates);
    }

    private TimeSpan Until(double share) =>
        (share * options.Budget) + (_processTime < options.Slack ? _processTime : options.Slack) - _clock.Elapsed;

    private TimeSpan ProcessTime(double share) => (share * options.ProcessBudget) - _processTime;

    // No one-step fit shows the input at which an integrator rests.
    private LiftingSpec Resting(CancellationToken cancellation) =>
        options.MovesInputs && new SummedImbalance(new(folds.All, cancellation)).HoldingInputs(signals) is { } holding
        && signals.Inputs.Zip(holding, (input, value) => input with { Nominal = value }).ToArray() is var inputs
        && inputs.All(input => input.Nominal > input.Min && input.Nominal < input.Max)
            ? signals with { Inputs = inputs }
            : signals;

    private void ProcessStage(
        string name,
        IEnumerable<LiftingSpec> liftings,
        Func<LiftingSpec, CancellationToken, Candidate?> judge,
        TimeSpan time,
        CancellationToken cancellation)
    {
        void Add(LiftingSpec lifting, CancellationToken deadline) => _candidates.AddRange(judge(lifting, deadline) is { } c ? [c] : []);
        if (options.ProcessBudget > TimeSpan.Zero && signals.Inputs.Count > 0)
        {
            TimeSpan start = _clock.Elapsed;
            Stage(name, [.. liftings], Add, time, cancellation);
            _processTime += _clock.Elapsed - start;
        }
    }

    // Works through liftings for as long as the time lasts.
    private void Stage(
        string name, LiftingSpec[] liftings, Action<LiftingSpec, CancellationToken> work, TimeSpan time, CancellationToken cancellation)
    {
        IsComplete &= TimeLimit.Run(time, Work, cancellation);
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
        Candidate best = Plain.First(c => SearchPlan.Structure(c.Lifting) == SearchPlan.Structure(leader));
        Judge(best.IsExact ? [] : Refined([best.Lifting]), cancellation);
    }

    private void RefineSparse(LiftingSpec structure, CancellationToken cancellation) =>
        Judge(Refined(SearchPlan.SparseVariants(structure)), cancellation);

    private void ExploreFeatures(LiftingSpec structure, CancellationToken cancellation)
    {
        IEnumerable<LiftingSpec> few = Refined(SearchPlan.FewFeatures(structure, folds), [SearchPlan.LongHorizon]);
        Judge([.. SearchPlan.FeaturedVariants(structure), .. few], cancellation);
    }

    private void RefineFeatures(LiftingSpec leader, CancellationToken cancellation) => Judge(Refined([leader]), cancellation);

    private IEnumerable<LiftingSpec> Refined(IEnumerable<LiftingSpec> liftings, int[]? horizons = null) =>
        from lifting in liftings
        from horizon in horizons ?? [SearchPlan.ShortHorizon, SearchPlan.LongHorizon]
        let refined = lifting with { Horizon = Math.Min(horizon, Math.Min(folds.LongestRun, options.RunLength ?? horizon)) }
        where SearchPlan.CanRefine(refined)
        select refined;

    private Imbalance? ImbalanceOf(LiftingSpec lifting, CancellationToken cancellation)
    {
        var lifted = new FactoredData(new(lifting), folds.All, outputsOnly: true, cancellation);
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
