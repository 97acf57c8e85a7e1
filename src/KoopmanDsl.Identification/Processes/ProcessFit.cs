using KoopmanDsl.Identification.Compact;
using KoopmanDsl.Model.Processes;
using static KoopmanDsl.Identification.Processes.ProcessThresholds;

namespace KoopmanDsl.Identification.Processes;

/// <summary>
/// Fits a process model: the one that is written, or with <see cref="LiftingSpec.Automatic"/> the one that predicts best.
/// </summary>
internal static class ProcessFit
{
    /// <exception cref="KoopmanException">The lifting is malformed, or the data are too few.</exception>
    public static ProcessModel Run(LiftingSpec lifting, DataSet data, CancellationToken cancellation = default) =>
        Run(lifting, ProcessLog.Read(lifting, data, cancellation), progress: null, cancellation);

    /// <exception cref="KoopmanException">The lifting is malformed, or the data are too few.</exception>
    public static ProcessModel Run(LiftingSpec lifting, ProcessLog log, Action<string>? progress, CancellationToken cancellation) =>
        Contenders(lifting, log, progress, cancellation).First();

    /// <summary>The model that explains the log best, and then the best of the other family, if the log does not rule that out.</summary>
    /// <exception cref="KoopmanException">The lifting is malformed, or the data are too few.</exception>
    public static IEnumerable<ProcessModel> Contenders(
        LiftingSpec lifting, ProcessLog log, Action<string>? progress, CancellationToken cancellation)
    {
        lifting.ValidateProcess();
        var compact = CompactFit.Run(lifting, log, progress, cancellation);
        ProcessModel large = Large(compact?.ForLargeModel() ?? lifting, log, progress, cancellation);
        return compact?.Against(large) ?? [large];
    }

    /// <summary>The model whose terms are all free.</summary>
    /// <exception cref="KoopmanException">The lifting is malformed, or the data are too few.</exception>
    public static ProcessModel Large(LiftingSpec lifting, ProcessLog log, Action<string>? progress, CancellationToken cancellation)
    {
        lifting.ValidateProcess();
        lifting = lifting.ForProcess();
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
            // Exact data leave a window that is too long with a factor common to both sides. Noise makes that factor a stable one.
            ProcessModel plain = Fit(lifting, log, written, new(NonlinearIn.Window, lifting.Degree, 0));
            return plain.ScaledErrors().Min() < RoundingError ? Fit(lifting, log, written, plain.Dictionary, plain.AddedNoise()) : plain;
        }

        ProcessLog shortened = log.Shortened(SearchedRows);
        IReadOnlyList<ProcessTrial> finalists = new ProcessSearch(lifting, shortened, progress, cancellation).Run(written);
        ProcessTrial chosen = FreeRunChoice.Among(finalists, lifting, shortened, cancellation);
        return Smoothed(lifting, log, chosen.Window, chosen.Dictionary);
    }

    /// <summary>The noise that keeps a model of very quiet data from spending large coefficients on its last digits.</summary>
    /// <remarks>It is none for data with a noise of their own, and next to none where the model is exact.</remarks>
    public static double AddedNoise(this ProcessModel model) => model.ScaledErrors().Min() is var error && error < GoodSensorNoise
        ? Math.Min(Math.Max(2 * error, RoundingError / 10), Math.Sqrt((GoodSensorNoise * GoodSensorNoise) - (error * error)))
        : 0;

    public static IEnumerable<double> ScaledErrors(this ProcessModel model) =>
        model.HeldOutErrors.Select((error, output) => error / model.Window.Signals[model.Window.Drivers + output].Scale);

    /// <summary>The fit with its own <see cref="AddedNoise"/>.</summary>
    public static ProcessModel Smoothed(LiftingSpec lifting, ProcessLog log, ProcessWindow window, ProcessDictionary dictionary)
    {
        ProcessModel plain = Fit(lifting, log, window, dictionary);
        return plain.AddedNoise() > 0 ? Fit(lifting, log, window, dictionary, plain.AddedNoise()) : plain;
    }

    /// <summary>The rows on which a model of this window is fitted.</summary>
    public static int[] Rows(ProcessLog log, ProcessWindow window, int most = FittedRows) =>
        log.UsableRows(window.Delay, window.Signals.Max(signal => signal.DeadTime), window.Memory(), most);

    /// <exception cref="KoopmanException">The data are too few.</exception>
    public static ProcessModel Fit(
        LiftingSpec lifting, ProcessLog log, ProcessWindow window, ProcessDictionary dictionary, double addedNoise = 0)
    {
        int[] rows = Rows(log, window);
        ProcessLifting.RequireRows(rows.Length, (int)Math.Min(ProcessBasis.Count(window, dictionary), 1e9) + lifting.Observables.Count);
        var basis = new ProcessBasis(window, dictionary, lifting.Observables);
        var regression = new ProcessRegression(new(log, window), basis, rows, lifting.Ridge, addedNoise);
        return new(
            window,
            dictionary,
            [.. Enumerable.Range(0, window.Outputs).Select(output => basis.Expand(regression.Coefficients(output)))],
            [.. regression.HeldOut([basis.Size], withAddedNoise: false)[0].Select(
                (error, output) => Math.Sqrt(error) * window.Signals[window.Drivers + output].Scale)]);
    }
}
