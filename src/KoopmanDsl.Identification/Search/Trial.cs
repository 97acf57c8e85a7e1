using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Identification.Prediction;

namespace KoopmanDsl.Identification.Search;

/// <summary>One structure and operating point, lifted once for each split, and then judged with any ridge, terms and horizon.</summary>
internal sealed class Trial
{
    private readonly Folds _folds;
    private readonly int? _runLength;
    private readonly CancellationToken _cancellation;
    private readonly PredictorFit[] _fits;

    public Trial(LiftingSpec structure, Folds folds, int? runLength, CancellationToken cancellation)
    {
        (_folds, _runLength, _cancellation) = (folds, runLength, cancellation);
        PredictorFit Fit(int split)
        {
            var regressors = Regressors.For(structure, folds.Splits[split].Fitted, cancellation);
            var lifted = new FactoredData(regressors, folds.Splits[split].Fitted, outputsOnly: true, cancellation);
            return new(lifted, folds.Splits[split].Fitted, lifted.Regress(null, cancellation), cancellation);
        }

        _fits = folds.ForEachSplit(Fit, cancellation);
    }

    public Candidate Judge(LiftingSpec lifting)
    {
        FreeRunError Run(int split) =>
            FreeRunError.Of(_fits[split].Fit(lifting), _folds.Splits[split].HeldOut, _folds.LongestDelay, _runLength, _cancellation);
        return Candidate.Of(lifting, FreeRunError.Pooled(_folds.ForEachSplit(Run, _cancellation)), _folds);
    }
}
