using KoopmanDsl.Identification.Diagnosis;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Matrices;
using KoopmanDsl.Symbolics.Polynomials;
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
        var ranked = new IReadOnlyList<Estimate>[scaled.Outputs];
        for (int output = 0; output < ranked.Length; output++)
        {
            var stage = new Stage($"Fitting a compact model of {lifting.Outputs[output].Name}", lifting, progress, cancellation);
            if (LagScan.TimeScale(log, scaled, output, stage.Begin) is not { } lags)
            {
                return null;
            }

            ranked[output] = new ShapeSearch(log, output, lags, stage.Begin).Run();
        }

        double[] noises = [.. ranked.Select((fits, output) => SensorNoise(log, fits[0], output))];
        return ranked.All(fits => double.IsFinite(fits[0].Score))
            && CompactWindow.For(lifting, scaled, [.. ranked.Select(fits => fits[0])], noises) is { } window
            ? new(lifting, log, ranked, noises, window, cancellation)
            : null;
    }

    /// <summary>Its own model or a large one, whichever explains the log better over all outputs, with any fault of an actuator.</summary>
    public ProcessModel Against(ProcessModel large)
    {
        double[] margins = [.. _ranked.Select((fits, output) => new FreeRunJudge(fits[0], output).Margin(_lifting, large))];
        IEnumerable<ActuatorFault?> Faults(int input) => _ranked.Zip(margins, (fits, margin) =>
        {
            _cancellation.ThrowIfCancellationRequested();
            return new ActuatorSearch(fits, margin).Of(input);
        });
        ActuatorFault[] faults = [.. Enumerable.Range(0, _window.Inputs).SelectMany(i => Faults(i).OfType<ActuatorFault>().Take(1))];

        // A large model mimics a valve that sticks with curves whose slopes the plant does not have.
        bool isLarge = margins.Sum() < 0 && !faults.Any(fault => fault.Kind == ActuatorFaultKind.Sticks);
        return (isLarge ? large : Model()) with { Faults = [.. faults] };
    }

    /// <summary>The model in the form that any other is stored in.</summary>
    public ProcessModel Model()
    {
        Estimate[] best = [.. _ranked.Select(fits => fits[0])];
        var filtered = new FilteredLog(_log, _window);
        int[] rows = ProcessFit.Rows(_log, _window);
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
        var filtered = new FilteredLog(blocked.Log, _window);
        int[] rows = ProcessFit.Rows(blocked.Log, _window, ProcessThresholds.TrialRows);
        double squares = 0;
        for (int fold = 0; fold < ProcessRegression.Folds; fold++)
        {
            _cancellation.ThrowIfCancellationRequested();
            (int first, int end) = ProcessRegression.Stretch(fold, blocked.Blocks);
            Estimate part = new Estimate(best.Target with { HeldOut = (first, end) }, best.Hypothesis, best)
                .Descended([.. best.Hypothesis.Parameters().DefaultIfEmpty(Hypothesis.NoiseParameters[0])], Iterations);
            (int from, int to) = (blocked.RowOf(first), blocked.RowOf(end));
            ILookup<bool, int> isHeldOut = rows.ToLookup(row => row + 1 >= from && row + 1 < to);
            double[] slopes = new WindowForm(_window, output, part.Paths).Slopes;
            double constant = Errors(filtered, isHeldOut[false], output, slopes).DefaultIfEmpty().Average();
            squares += Errors(filtered, isHeldOut[true], output, slopes).Sum(error => (error - constant) * (error - constant));
        }

        return Math.Sqrt(squares / Math.Max(rows.Length, 1));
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
