using KoopmanDsl.Identification.Diagnosis;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Identification.Prediction;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Processes;
using static KoopmanDsl.Identification.Search.SearchThresholds;

namespace KoopmanDsl.Identification.Search;

/// <summary>A lifting, and how its model ran on rows that it was not fitted to.</summary>
/// <param name="Lifting">Everything that its attributes say.</param>
/// <param name="Error">The free-run error over all held-out rows.</param>
/// <param name="RelativeError">The RMS over the outputs of each one's error over its standard deviation. NaN after a divergence.</param>
internal sealed record Candidate(LiftingSpec Lifting, FreeRunError Error, double RelativeError)
{
    /// <summary>The model on all the ranked rows, if the lifting has a pole or dead times, or is automatic.</summary>
    public ProcessModel? Process { get; init; }

    /// <exception cref="KoopmanException">No row was predicted.</exception>
    public static Candidate Of(LiftingSpec lifting, FreeRunError error, Folds folds)
    {
        if (error.Steps == 0)
        {
            throw new KoopmanException(Fault.TooFewRows, "No held-out episode is longer than the delay. Record longer episodes.");
        }

        IEnumerable<double> shares = error.Rmse.Select((rmse, i) =>
            folds.Spread[lifting.Inputs.Count + i].Deviation is > 0 and var deviation ? rmse / deviation : rmse);
        return new(lifting, error, Math.Sqrt(shares.Average(share => share * share)));
    }

    /// <summary>By error, then by simplicity. Those that diverge come last, the latest to do so first.</summary>
    public static IReadOnlyList<Candidate> Ranked(IEnumerable<Candidate> candidates) =>
    [
        .. candidates
            .OrderBy(c => c.Error.Divergence is { } divergence ? (1, -divergence.Step) : (0, c.Score))
            .ThenBy(c => (c.Lifting.Degree, c.Lifting.RegressorCount(), c.Lifting.Horizon, c.Lifting.Terms > 0, c.Lifting.Ridge)),
    ];

    public bool IsExact => RelativeError <= Exact && Process is null;

    public bool HasFeatures => Lifting.Features().Count > 0;

    public bool HasLongDeadTime => Lifting.Inputs.Any(input => input.DeadTime > DiagnosisThresholds.ShortestDeadTime);

    private double Score => Math.Max(Exact, RelativeError) * (Process is null
        ? (HasFeatures ? FeatureHandicap : 1)
        : (HasLongDeadTime ? 1 / Handicap : Handicap) + (TermHandicap * ProcessBasis.Count(Process.Window, Process.Dictionary)));
}
