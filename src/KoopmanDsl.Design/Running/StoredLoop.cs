using KoopmanDsl.Identification.Changes;
using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Model.Storage;
using KoopmanDsl.Simulation;

namespace KoopmanDsl.Design.Running;

/// <summary>A row of a run, as a logger would write it.</summary>
/// <param name="Stage">The set points and the loads.</param>
/// <param name="Signals">The inputs, the disturbances, then the outputs.</param>
/// <param name="Status">What the controller reported.</param>
/// <param name="IsCertified">Whether it found the conditions of its proof met.</param>
internal sealed record RunRow(Stage Stage, double[] Signals, ControllerStatus Status, bool IsCertified);

/// <summary>A stored controller together with the model that it was made for.</summary>
/// <param name="file">A design that has been checked.</param>
internal abstract class StoredLoop(StoredFile file)
{
    public StoredFile File => file;

    public DesignDeclaration Design { get; } = (DesignDeclaration)file.Declaration;

    public LiftingSpec Lifting => field ??= Design.Lifting.ToSpec();

    /// <summary>The inputs, the disturbances, then the outputs.</summary>
    public Signal[] Signals => field ??= [.. Lifting.Drivers(), .. Lifting.Outputs];

    public int Inputs => Lifting.Inputs.Count;

    public int Drivers => Inputs + Lifting.Disturbances.Count;

    public double? SampleTime => Design.Lifting.System.SampleTime;

    /// <summary>The signal of each set point. A regulator has none.</summary>
    public abstract int[] Tracked { get; }

    /// <summary>In samples. Null for a regulator, whose certificate promises none.</summary>
    public abstract double? Settling { get; }

    /// <summary>What holds at a usual point of rest.</summary>
    public abstract Stage Rest { get; }

    /// <summary>What the design's own log showed to be wrong with the actuators.</summary>
    public IEnumerable<ActuatorFault> Faults => (Model as ProcessView)?.Model.Faults ?? [];

    /// <summary>A stretch of the design's own log.</summary>
    public ProcessLog OwnLog => field ??= ReadOwnLog();

    protected Excerpt Excerpt => field ??= Excerpt.In(file, Design.Lifting, Design.Kind.UsesProcessModel);

    protected IFittedModel Model => field ??= Design.Designer().ReadModel(Design, file);

    protected DesignResult Result => new(Lifting, file.Law!, null, file.Certificate!);

    /// <exception cref="KoopmanException">The file holds no controller, or is misshapen.</exception>
    public static T Use<T>(StoredFile file, Func<StoredLoop, T> use)
    {
        try
        {
            return file is { Declaration: DesignDeclaration design, Law: not null }
                ? use(design.Designer().Loop(file))
                : throw new KoopmanException(
                    Fault.InvalidArgument, $"The file of {file.Type} holds a model, and no controller. Name the file of a design.");
        }
        catch (FormatException fault)
        {
            throw new KoopmanException(
                Fault.InvalidArgument, $"The file of {file.Type} has the wrong shape ({fault.Message}). Design it again.", fault);
        }
    }

    /// <summary>A scenario that shows what the loop does, with a stage for each sample.</summary>
    public abstract Stage[] Usual();

    /// <summary>The loop on its model, without noise, from rest at the first stage's set points if it can rest there.</summary>
    /// <remarks>It ends early if the model runs away.</remarks>
    public IEnumerable<RunRow> Run(IReadOnlyList<Stage> scenario) => Close(scenario).TakeWhile(
        row => Enumerable.Range(Drivers, Lifting.Outputs.Count).All(
            signal => Math.Abs(row.Signals[signal] - Model.ToUser(signal, 0)) < SimulationThresholds.LostError * Unit(signal)));

    /// <summary>What the model expects of the plant, near where a log was.</summary>
    public abstract Expectation Expect(ProcessLog log);

    /// <summary>The share by which a path's gain may differ from the model's within the proof's set, and the like in samples.</summary>
    public virtual (double Gain, double Delay) Allowance(ProcessLog log, PathChange path) => default;

    /// <summary>Whether the law is proven for the model with these changes, near where a log was.</summary>
    public virtual ProofCover Cover(ProcessLog log, IReadOnlyList<PathChange> paths, CancellationToken cancellation) =>
        ProofCover.Unchecked;

    /// <summary>The share of a log's samples that break the bound which the proof assumes of the model's error, if it has one.</summary>
    public virtual double? Breaches(ProcessLog log) => null;

    /// <summary>About half of a signal's span in the design's log.</summary>
    public double Unit(int signal) => Math.Abs(Model.ToUser(signal, 1) - Model.ToUser(signal, -1)) / 2;

    protected abstract IEnumerable<RunRow> Close(IReadOnlyList<Stage> scenario);

    /// <summary>The deviations of each signal at a sample of the excerpt.</summary>
    protected virtual double[] RowOf(Sample sample) => [.. sample.Input, .. sample.Output];

    private ProcessLog ReadOwnLog()
    {
        double[][] rows = [.. Excerpt.Run.Select(RowOf)];
        return new([.. Signals.Select((signal, i) => rows.Select(row => row[i] + signal.Nominal).ToArray())], [(0, rows.Length)]);
    }
}
