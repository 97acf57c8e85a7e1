namespace KoopmanDsl.Design;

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
        var regressors = new Regressors(structure);
        _fits = ForEachSplit(split =>
        {
            var lifted = new LiftedData(regressors, folds.Splits[split].Fitted, outputsOnly: true, cancellation);
            return new PredictorFit(lifted, folds.Splits[split].Fitted, lifted.Regress(null, cancellation), cancellation);
        });
    }

    public Candidate Judge(LiftingSpec lifting)
    {
        var error = FreeRunError.Pooled(ForEachSplit(split =>
            FreeRunError.Of(_fits[split].Fit(lifting), _folds.Splits[split].HeldOut, _folds.LongestDelay, _runLength, _cancellation)));
        if (error.Steps == 0)
        {
            throw new KoopmanException(Fault.TooFewRows, "No held-out episode is longer than the delay. Record longer episodes.");
        }

        IEnumerable<double> shares = error.Rmse.Select((rmse, i) =>
            _folds.Spread[lifting.Inputs.Count + i].Deviation is > 0 and var deviation ? rmse / deviation : rmse);
        return new(lifting, error, Math.Sqrt(shares.Average(share => share * share)));
    }

    // Unlike a parallel loop, this throws what the work threw.
    private T[] ForEachSplit<T>(Func<int, T> work) =>
        Task.WhenAll(Enumerable.Range(0, _folds.Splits.Count).Select(split => Task.Run(() => work(split), _cancellation)))
            .GetAwaiter().GetResult();
}
