using KoopmanDsl.Identification.Diagnosis;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Identification.Summary;
using KoopmanDsl.Model;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Matrices;
using KoopmanDsl.Symbolics.Polynomials;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Identification.Compact.CompactThresholds;

namespace KoopmanDsl.Identification.Compact;

/// <summary>Fits y = c + ΣG(s)·e^(−Ls)·u + a load that wanders + noise to each output. So few parameters need only one step.</summary>
internal sealed class CompactFit
{
    private readonly LiftingSpec _lifting;
    private readonly ProcessLog _log;
    private readonly IReadOnlyList<Estimate>[] _ranked;
    private readonly double[] _noises;
    private readonly ProcessWindow _window;
    private readonly CancellationToken _cancellation;

    private CompactFit(
        LiftingSpec lifting,
        ProcessLog log,
        IReadOnlyList<Estimate>[] ranked,
        double[] noises,
        ProcessWindow window,
        CancellationToken cancellation) =>
        (_lifting, _log, _ranked, _noises, _window, _cancellation) = (lifting, log, ranked, noises, window, cancellation);

    /// <summary>The fit, or null where it cannot be had or something is written that only a large model has.</summary>
    /// <param name="lifting">The signals, and what is written of the model.</param>
    /// <param name="log">The data.</param>
    /// <param name="progress">Is told of each stage, in a few words.</param>
    /// <param name="cancellation">Stops the fit.</param>
    public static CompactFit? Run(LiftingSpec lifting, ProcessLog log, Action<string>? progress, CancellationToken cancellation)
    {
        if (lifting.FixesDelay() || lifting.Pole is not null || lifting.Coordinates == Coordinates.State
            || lifting.Inputs.Count == 0 || log.Rows < LeastRows || log.TypicalEpisode < LeastBlocksPerEpisode)
        {
            return null;
        }

        var scaled = new ProcessWindow(
            lifting.Inputs.Count, lifting.Disturbances.Count, 1, 0, [.. log.Columns.Select((_, i) => log.Scaling(i))]);
        Stage[] stages =
            [.. lifting.Outputs.Select(y => new Stage($"Fitting a compact model of {y.Name}", lifting, progress, cancellation))];
        IReadOnlyList<Estimate>? Fit(int output)
        {
            IReadOnlyList<Estimate>? Search(Hypothesis setting) =>
                LagScan.TimeScale(log, scaled, output, setting, stages[output].Begin) is { } lags
                    ? new ShapeSearch(log, output, lags, stages[output].Begin).Run()
                    : null;
            return Search(new([], StartKind.Rest)) is { } likeliest ? StepClaim.Preferred(log, likeliest, Search) : null;
        }

        // With few paths a stage tells only of its start, so the outputs can be fitted side by side and still be told of in order.
        Task<IReadOnlyList<Estimate>?> Begin(int output)
        {
            stages[output].Begin(0);
            bool isAside = scaled.Drivers <= FewPaths && output < scaled.Outputs - 1;
            return isAside ? Task.Run(() => Fit(output), cancellation) : Task.FromResult(Fit(output));
        }

        Task<IReadOnlyList<Estimate>?>[] begun = [.. Enumerable.Range(0, scaled.Outputs).Select(Begin)];
        IReadOnlyList<Estimate>[] ranked = [.. begun.Select(fit => fit.GetAwaiter().GetResult()).OfType<IReadOnlyList<Estimate>>()];
        if (ranked.Length < scaled.Outputs)
        {
            return null;
        }

        double[] noises = [.. ranked.Select((fits, output) => SensorNoise(log, fits[0], output))];
        return ranked.All(fits => double.IsFinite(fits[0].Score))
            && CompactWindow.For(lifting, scaled, [.. ranked.Select(fits => fits[0])], noises) is { } window
            ? new(lifting, log, ranked, noises, window, cancellation)
            : null;
    }

    /// <summary>The lifting for the large model's search. It would take minutes to find the dead times of many drivers.</summary>
    public LiftingSpec ForLargeModel()
    {
        int longest = _log.TypicalEpisode / ProcessThresholds.SkippedShare;
        Signal[] drivers = [.. _lifting.Drivers().Zip(
            _window.Signals, (driver, found) => driver with { DeadTime = driver.DeadTime ?? Math.Clamp(found.DeadTime - 1, 0, longest) })];
        return drivers.Length <= ScannedDrivers
            ? _lifting
            : _lifting with { Inputs = drivers[.._window.Inputs], Disturbances = drivers[_window.Inputs..] };
    }

    /// <summary>
    /// Its own model or a large one, whichever explains the log better over all outputs, with any fault of an actuator.
    /// Then the other, if the log does not rule it out.
    /// </summary>
    public IEnumerable<ProcessModel> Against(ProcessModel large)
    {
        double[] margins = [.. _ranked.Select((fits, output) => new FreeRunJudge(fits[0], output).Margin(_lifting, large))];
        IEnumerable<ActuatorFault?> Faults(int input) => _ranked.Zip(margins, (fits, margin) =>
        {
            _cancellation.ThrowIfCancellationRequested();
            return new ActuatorSearch(fits, margin).Of(input);
        });
        ActuatorFault[] faults = [.. Enumerable.Range(0, _window.Inputs).SelectMany(i => Faults(i).OfType<ActuatorFault>().Take(1))];

        // A large model mimics a valve that sticks with curves whose slopes the plant does not have.
        bool sticks = faults.Any(fault => fault.Kind == ActuatorFaultKind.Sticks);
        return (sticks ? [Model()] : Ranked(large, margins.Sum())).Select(model => model with { Faults = [.. faults] });
    }

    /// <summary>The model in the form that any other is stored in.</summary>
    public ProcessModel Model()
    {
        Estimate[] best = [.. _ranked.Select(fits => fits[0])];
        var filtered = new FilteredLog(_log, _window);

        // The constant is that of the later rows, by which the window has forgotten how the plant started.
        int[] rows = ProcessFit.Rows(_log, _window);
        rows = rows[(rows.Length / 2)..];
        return new(
            _window,
            ProcessDictionary.Linear,
            [.. best.Select((fit, output) => Predictor(filtered, rows, output, new WindowForm(_window, output, fit.Paths).Slopes))],
            [.. best.Select((fit, output) => HeldOutError(fit, output) * _window.Signals[_window.Drivers + output].Scale)])
        {
            Compact = [.. _ranked.Select(Response)],
        };
    }

    private static double[] Errors(FilteredLog log, IEnumerable<int> rows, int output, double[] slopes)
    {
        double[] window = new double[slopes.Length];
        return [.. rows.Select(row =>
        {
            log.Read(row, window);
            return log.Next(row, output) - VectorOps.Dot(slopes, window);
        })];
    }

    private static Polynomial Predictor(FilteredLog log, int[] rows, int output, double[] slopes) => new(
        slopes.Select((slope, entry) => (Monomial.Of(entry), slope))
            .Append((Monomial.One, Errors(log, rows, output, slopes).DefaultIfEmpty().Average())));

    /// <remarks>A compact model that loses clearly lacks something of the plant, so its proof would be of another plant.</remarks>
    private IEnumerable<ProcessModel> Ranked(ProcessModel large, double margin)
    {
        yield return margin < 0 ? large : Model();
        if (-margin < ClearWin * _ranked.Sum(fits => fits[0].Log.Blocks))
        {
            yield return margin < 0 ? Model() : large;
        }
    }

    private CompactResponse Response(IReadOnlyList<Estimate> fits, int output)
    {
        (var doubt, Estimate best) = (new Doubt(fits), fits[0]);
        return new(
            [.. doubt.Plants().Select(EquatableArray<ResponsePath> (plant) => [.. plant])],
            best.Hypothesis.Start,
            _noises[output],
            best.Hypothesis.Corner / best.Log.RowsPerBlock,
            doubt.DoubtfulInput(),
            doubt.MayReverse());
    }

    /// <summary>The scatter of the errors in free run within stretches of some two blocks, which leaves the load out.</summary>
    private static double SensorNoise(ProcessLog log, Estimate fit, int output)
    {
        int reach = fit.Log.RowsPerBlock + 1;
        double[] errors = CompactRun.Errors(log, CompactWindow.WithCurves(fit), output, fit.Paths, fit.Hypothesis.Start);
        (double squares, double freedom) = (0, 0);
        foreach (double[] stretch in log.Episodes.SelectMany(run => errors[run.Start..(run.Start + run.Length)].Chunk((2 * reach) + 1)))
        {
            double mean = stretch.Average();
            (squares, freedom) = (squares + stretch.Sum(error => (error - mean) * (error - mean)), freedom + stretch.Length - 1);
        }

        return Math.Sqrt(squares / freedom);
    }

    /// <summary>The RMS error one step ahead on five stretches, each by the model that is fitted again without it.</summary>
    private double HeldOutError(Estimate best, int output)
    {
        const int Iterations = 3;
        BlockedLog blocked = best.Log;
        int[] rows = ProcessFit.Rows(blocked.Log, _window, ProcessThresholds.TrialRows);
        List<double> errors = [];
        foreach ((int first, int end) in Stretches(best))
        {
            _cancellation.ThrowIfCancellationRequested();
            Estimate part = new Estimate(best.Target with { HeldOut = (first, end) }, best.Hypothesis, best)
                .Descended([.. best.Hypothesis.Parameters().DefaultIfEmpty(Hypothesis.NoiseParameters[0])], Iterations);
            (int from, int to) = (blocked.RowOf(first), blocked.RowOf(end));
            ILookup<bool, int> isHeldOut = rows.ToLookup(row => row + 1 >= from && row + 1 < to);
            double[] slopes = new WindowForm(_window, output, part.Paths).Slopes;

            // The window is fed what the free run leaves, since it cannot know how the plant started and the fit does.
            FilteredLog filtered = Alone(blocked.Log, CompactRun.Errors(blocked.Log, _window, output, part.Paths, best.Hypothesis.Start));
            double constant = Errors(filtered, isHeldOut[false], output, slopes).DefaultIfEmpty().Average();
            errors.AddRange(Errors(filtered, isHeldOut[true], output, slopes).Select(error => error - constant));
        }

        return Math.Sqrt(errors.Sum(error => error * error) / Math.Max(errors.Count, 1));
    }

    /// <summary>The blocks of each stretch that can be left out. Without an input's only step there would be nothing to fit.</summary>
    private static (int First, int End)[] Stretches(Estimate fit)
    {
        (int First, int End)[] all =
            [.. Enumerable.Range(0, ProcessRegression.Folds).Select(fold => ProcessRegression.Stretch(fold, fit.Log.Blocks))];
        bool IsSpare((int First, int End) stretch) => fit.Columns.Take(fit.Log.Window.Inputs).All(
            column => VectorOps.SquaredNorm(column.AsSpan(stretch.First..stretch.End)) <= SpareShare * VectorOps.SquaredNorm(column));
        return all.Where(IsSpare).ToArray() is [_, _, ..] spare ? spare : all;
    }

    /// <summary>The windows of a log in which every output is this series, in the window's units, and every driver is 0.</summary>
    private FilteredLog Alone(ProcessLog log, double[] series)
    {
        double[] still = new double[series.Length];
        return new(
            log with { Columns = [.. log.Columns.Select((_, signal) => signal < _window.Drivers ? still : series)] },
            _window with { Signals = [.. _window.Signals.Select(signal => new WindowSignal(0, 1, signal.DeadTime))] });
    }

    /// <summary>Tells of a search, and where it has many paths, of each.</summary>
    private sealed class Stage(string name, LiftingSpec lifting, Action<string>? progress, CancellationToken cancellation)
    {
        private readonly Signal[] _drivers = [.. lifting.Drivers()];
        private string? _told;

        public void Begin(int path)
        {
            cancellation.ThrowIfCancellationRequested();
            string now = _drivers.Length > FewPaths ? $"{name}: {_drivers[path].Name}" : name;
            if (now != _told)
            {
                progress?.Invoke(_told = now);
            }
        }
    }
}
