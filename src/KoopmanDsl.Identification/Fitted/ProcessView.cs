using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Identification.Summary;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Model.Storage;
using MathNet.Numerics.Statistics;
using static KoopmanDsl.Identification.Fitted.FittedThresholds;

namespace KoopmanDsl.Identification.Fitted;

/// <summary>A process model, and what its residuals looked like. It has a longer memory than a sample's window.</summary>
/// <param name="Lifting">The signals.</param>
/// <param name="Model">The model.</param>
/// <param name="Residuals">Null if a stored file does not have them.</param>
internal sealed record ProcessView(LiftingSpec Lifting, ProcessModel Model, ResidualCorrelations? Residuals) : IFittedModel
{
    private const string ResidualsMember = "residuals", OverlayMember = "freeRun";

    /// <summary>The inputs, the disturbances, then the outputs.</summary>
    public Signal[] Signals { get; } = [.. Lifting.Drivers(), .. Lifting.Outputs];

    public int Warmup => DeadTime + ((Window.Pole > 0 ? 2 : 1) * Reach);

    /// <summary>The rows that fill its window, and the delay lines before it.</summary>
    /// <remarks>Until a line is full, a filter takes in a made-up past. It gets as long again to forget that, if it needs it.</remarks>
    public int LeastWarmup =>
        Window.Delay + DeadTime + (Window.Pole > 0 ? (int)Math.Min(DeadTime, 5 * Window.Delay / (1 - Window.Pole)) : 0);

    public double LongestMove => FittedThresholds.LongestCurvedMove;

    /// <summary>What a stored file holds of it.</summary>
    public (string Name, Json Value)[] Members =>
    [
        (StoredFile.ModelMember, Model.ToJson()),
        (ResidualsMember, Residuals?.ToJson() ?? Json.Null),
        (OverlayMember, Overlay?.ToJson() ?? Json.Null),
    ];

    /// <summary>Its free run over the log. Null if a stored file does not have it.</summary>
    public LogOverlay? Overlay { get; private init; }

    public ProcessWindow Window => Model.Window;

    /// <summary>About how many samples back the window sees, past any dead time.</summary>
    public int Reach => (int)Math.Min(Math.Ceiling(Window.Delay * (1 + Window.Pole) / (1 - Window.Pole)), LongestMemory);

    private int DeadTime => Window.Signals.Max(signal => signal.DeadTime);

    private ProcessPredictor Scratch => field ??= new(Model, Lifting);

    public static ProcessView Of(LiftingSpec lifting, ProcessModel model, ProcessLog log)
    {
        var bare = new ProcessView(lifting, model, null);
        return bare with { Residuals = ResidualCorrelations.Of(bare, log), Overlay = LogOverlay.Of(bare, log) };
    }

    public static ProcessView Fit(LiftingSpec lifting, DataSet data)
    {
        var log = ProcessLog.Read(lifting, data, default);
        return Of(lifting, ProcessFit.Run(lifting, log, progress: null, default), log);
    }

    /// <exception cref="FormatException">The file's model is misshapen.</exception>
    public static ProcessView In(StoredFile file, LiftingDeclaration lifting) => new(
        lifting.ToSpec(),
        lifting.ReadModel(file.Root),
        file.Root.Find(ResidualsMember)?.OrNull() is { } json
            ? ResidualCorrelations.FromJson(json, lifting.Drivers.Count, lifting.Outputs.Count)
            : null)
    {
        Overlay = file.Root.Find(OverlayMember)?.OrNull() is { } run
            ? LogOverlay.FromJson(run, lifting.Drivers.Count, lifting.Outputs.Count)
            : null,
    };

    /// <summary>The samples that a process model is run on. Their windows are a single row, since it keeps its own.</summary>
    public static LiftingSpec Rows(LiftingSpec lifting) => new([.. lifting.Drivers()], lifting.Outputs);

    /// <summary>The value of each signal at a sample, in the user's units.</summary>
    public double[] Row(Sample sample) => Row([.. sample.Input, .. sample.Output]);

    public double ToUser(int signal, double value) => Window.Signals[signal].ToUser(value);

    public double[] Drift(double[] point)
    {
        Scratch.Reset();
        double[] next = Take(Scratch, this.ToUser(point));
        return [.. next.Select((value, i) => Window.Signals[Window.Drivers + i].ToWindow(value) - point[Window.Drivers + i])];
    }

    public Respond AtRest(double[] point)
    {
        var predictor = new ProcessPredictor(Model, Lifting);
        double[] outputs = Take(predictor, point);
        return drivers => outputs = predictor.Step(drivers, outputs);
    }

    public ModelRun Start()
    {
        // A free run starts from a window of measurements, so a second predictor follows those all the time.
        ProcessPredictor? following = new(Model, Lifting), free = null;
        double[] next = [];
        return (window, _, isFree, predicted) =>
        {
            double[] row = Row(window);
            free = isFree ? free ?? following.Copy() : null;
            double[] followed = Take(following, row);
            next = free?.Step(row.AsSpan(0, Window.Drivers), next) ?? followed;
            next.Zip(Lifting.Outputs, (value, output) => value - output.Nominal).ToArray().CopyTo(predicted);
        };
    }

    public IEnumerable<NamedTerm> Terms(int output, Excerpt data)
    {
        LiftingDeclaration declared = Lifting.ToDeclaration();
        IEnumerable<string> entries = Window.Names([.. declared.Drivers, .. declared.Outputs]).Take(Window.Size);
        string[] names = [.. entries, .. Lifting.Observables.Select(observable => observable.Name)];
        var predictor = new ProcessPredictor(Model, Lifting);
        List<double[]> points = [];
        foreach ((int k, Sample sample) in data.Run.Index())
        {
            Take(predictor, Row(sample));
            if (k % ((data.Run.Count / 200) + 1) == 0)
            {
                points.Add([.. predictor.Variables]);
            }
        }

        return Model.Polynomials[output].Terms.Select(term => new NamedTerm(
            term.Monomial.Format(index => names[index]),
            term.Coefficient,
            points.Select(point => term.Coefficient * term.Monomial.Evaluate(point)).RootMeanSquare()));
    }

    private double[] Row(ReadOnlySpan<double> deviations) =>
        [.. deviations.ToArray().Zip(Signals, (value, signal) => value + signal.Nominal)];

    private double[] Take(ProcessPredictor predictor, double[] row) =>
        predictor.Step(row.AsSpan(0, Window.Drivers), row.AsSpan(Window.Drivers));
}
