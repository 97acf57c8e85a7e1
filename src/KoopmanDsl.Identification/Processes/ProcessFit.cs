using KoopmanDsl.Model.Processes;

namespace KoopmanDsl.Identification.Processes;

/// <summary>
/// Fits a process model: the one that is written, or with <see cref="LiftingSpec.Automatic"/> the one that predicts best.
/// </summary>
internal static class ProcessFit
{
    /// <summary>The most rows in a final fit.</summary>
    public const int MostRows = 40_000;

    /// <summary>Beside signals of ±1, an error below this is the rounding of a log.</summary>
    private const double Exact = 1e-5;

    private const int SearchedRows = 32_000;

    /// <param name="lifting">The signals, and what is written of the model.</param>
    /// <param name="data">Its input columns are the inputs, then the disturbances.</param>
    /// <param name="progress">Is told of each stage, in a few words.</param>
    /// <param name="cancellation">Stops the fit.</param>
    /// <exception cref="KoopmanException">The lifting is malformed, or the data are too few.</exception>
    public static ProcessModel Run(
        LiftingSpec lifting, DataSet data, Action<string>? progress = null, CancellationToken cancellation = default)
    {
        lifting.ValidateProcess();
        lifting = lifting.ForProcess();
        ProcessLog log = ProcessLog.Read(lifting, data, cancellation);
        ProcessLifting.RequireRows(log.Rows, 1);
        int[] deadTimes = [.. lifting.Drivers().Select(signal => signal.DeadTime ?? 0), .. lifting.Outputs.Select(_ => 0)];
        var written = new ProcessWindow(
            lifting.Inputs.Count,
            lifting.Disturbances.Count,
            lifting.WindowDelay(),
            lifting.Pole ?? 0,
            [.. deadTimes.Select((deadTime, signal) => log.Scaling(signal) with { DeadTime = deadTime })]);
        if (!lifting.Automatic)
        {
            // Exact data leave a window that is too long with a factor common to both sides. Jitter makes that factor a stable one.
            ProcessModel plain = Fit(lifting, log, written, new(NonlinearIn.Window, lifting.Degree, 0));
            return plain.ScaledErrors().Min() < Exact ? Fit(lifting, log, written, plain.Dictionary, plain.Jitter()) : plain;
        }

        ProcessLog shortened = log.Shortened(SearchedRows);
        IReadOnlyList<ProcessTrial> finalists = new ProcessSearch(lifting, shortened, progress, cancellation).Run(written);
        ProcessTrial chosen = FreeRunChoice.Among(finalists, lifting, shortened, cancellation);
        return Smoothed(lifting, log, chosen.Window, chosen.Dictionary);
    }

    /// <summary>The jitter that keeps a model of very quiet data from spending large coefficients on its last digits.</summary>
    /// <remarks>It is none for data with a noise of their own, and next to none where the model is exact.</remarks>
    public static double Jitter(this ProcessModel model) => model.ScaledErrors().Min() is var error && error < ProcessTrials.Jitter
        ? Math.Min(Math.Max(2 * error, Exact / 10), Math.Sqrt((ProcessTrials.Jitter * ProcessTrials.Jitter) - (error * error)))
        : 0;

    public static IEnumerable<double> ScaledErrors(this ProcessModel model) =>
        model.HeldOutErrors.Select((error, output) => error / model.Window.Signals[model.Window.Drivers + output].Scale);

    /// <summary>The fit with its own <see cref="Jitter"/>.</summary>
    public static ProcessModel Smoothed(LiftingSpec lifting, ProcessLog log, ProcessWindow window, ProcessDictionary dictionary)
    {
        ProcessModel plain = Fit(lifting, log, window, dictionary);
        return plain.Jitter() > 0 ? Fit(lifting, log, window, dictionary, plain.Jitter()) : plain;
    }

    /// <summary>The rows on which a model of this window is fitted.</summary>
    public static int[] Rows(ProcessLog log, ProcessWindow window, int most = MostRows) =>
        log.UsableRows(window.Delay, window.Signals.Max(signal => signal.DeadTime), window.Memory(), most);

    /// <exception cref="KoopmanException">The data are too few.</exception>
    public static ProcessModel Fit(
        LiftingSpec lifting, ProcessLog log, ProcessWindow window, ProcessDictionary dictionary, double jitter = 0)
    {
        int[] rows = Rows(log, window);
        ProcessLifting.RequireRows(rows.Length, (int)Math.Min(ProcessBasis.Count(window, dictionary), 1e9) + lifting.Observables.Count);
        var basis = new ProcessBasis(window, dictionary, lifting.Observables);
        var regression = new ProcessRegression(new(log, window), basis, rows, lifting.Ridge, jitter);
        return new(
            window,
            dictionary,
            [.. Enumerable.Range(0, window.Outputs).Select(output => basis.Expand(regression.Coefficients(output)))],
            [.. regression.HeldOut([basis.Size], withJitter: false)[0].Select(
                (error, output) => Math.Sqrt(error) * window.Signals[window.Drivers + output].Scale)]);
    }
}
