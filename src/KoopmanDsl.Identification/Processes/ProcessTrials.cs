using KoopmanDsl.Model.Processes;
using static KoopmanDsl.Identification.Processes.ProcessThresholds;

namespace KoopmanDsl.Identification.Processes;

/// <summary>A window and a dictionary, with their score: the mean logarithm of the squared held-out errors, and a price on size.</summary>
internal sealed record ProcessTrial(ProcessWindow Window, ProcessDictionary Dictionary, double Score);

/// <summary>Scores candidate models on one set of rows, each at its best delay.</summary>
/// <param name="lifting">The custom observables and the ridge.</param>
/// <param name="log">The data.</param>
/// <param name="rows">Those on which all candidates are compared.</param>
/// <param name="delays">The delays to choose from.</param>
/// <param name="cancellation">Stops the search.</param>
internal sealed class ProcessTrials(LiftingSpec lifting, ProcessLog log, int[] rows, int[] delays, CancellationToken cancellation)
{
    private readonly Dictionary<(ProcessWindow, ProcessDictionary), ProcessTrial> _known = [];
    private readonly Dictionary<(int, ProcessDictionary), ProcessBasis> _bases = [];
    private FilteredLog? _filtered;

    public int[] Rows => rows;

    /// <summary>The score of a mean squared error.</summary>
    public static double ScoreOf(double square) => Math.Log(square + (GoodSensorNoise * GoodSensorNoise));

    public FilteredLog Filtered(ProcessWindow window) => _filtered = new(log, window, _filtered);

    /// <summary>The score is infinite where the rows are too few for the dictionary at any delay.</summary>
    public ProcessTrial Run(ProcessWindow window, ProcessDictionary dictionary)
    {
        cancellation.ThrowIfCancellationRequested();
        bool Fits(int delay) => (dictionary.Degree == 1 && delay == delays[0])
            || ProcessBasis.Count(window with { Delay = delay }, dictionary) <= Math.Min(MostTerms, rows.Length / RowsForEachTerm);
        int[] fitting = [.. delays.Where(Fits)];
        if (fitting.Length == 0)
        {
            return new(window, dictionary, double.PositiveInfinity);
        }

        window = window with { Delay = fitting[^1] };
        return _known.TryGetValue((window, dictionary), out ProcessTrial? trial)
            ? trial
            : _known[(window, dictionary)] = Score(window, dictionary, fitting);
    }

    private ProcessTrial Score(ProcessWindow window, ProcessDictionary dictionary, int[] fitting)
    {
        if (!_bases.TryGetValue((window.Delay, dictionary), out ProcessBasis? basis))
        {
            _bases[(window.Delay, dictionary)] = basis = new(window, dictionary, lifting.Observables);
        }

        int[] sizes = [.. fitting.Select(basis.SizeAt)];
        var regression = new ProcessRegression(Filtered(window), basis, rows, lifting.Ridge, GoodSensorNoise);
        double[][] errors = regression.HeldOut(sizes, withAddedNoise: true);

        // What is picked from many, as a dead time or a dictionary is, fits a little better by chance alone.
        double extras = window.Signals.Sum(
            signal => (2 * Math.Log(1 + signal.DeadTime)) + (signal.Curve is null ? 0 : CurveFit.Coefficients))
            + (dictionary.Degree > 1 ? NonlinearTerms + (NonlinearTermsPerRow * rows.Length) : 0);
        return fitting
            .Select((delay, i) => new ProcessTrial(
                window with { Delay = delay },
                dictionary,
                errors[i].Average(ScoreOf) + (TermCost * (sizes[i] + extras) / rows.Length)))
            .Best();
    }
}

/// <summary>Picks among trials.</summary>
internal static class ProcessTrialChoice
{
    /// <summary>The first of those with the lowest score.</summary>
    public static ProcessTrial Best(this IEnumerable<ProcessTrial> trials) =>
        trials.MinBy(trial => double.IsNaN(trial.Score) ? double.PositiveInfinity : trial.Score)!;
}
