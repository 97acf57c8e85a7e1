using KoopmanDsl.Design.Running;
using KoopmanDsl.Identification.Changes;
using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Storage;
using KoopmanDsl.Simulation;
using KoopmanDsl.Simulation.Tracking;
using KoopmanDsl.Verification.Tracking;
using static KoopmanDsl.Simulation.SimulationThresholds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>A stored controller that follows set points.</summary>
internal sealed class StoredTracker(StoredFile file) : StoredLoop(file)
{
    private const int Frequencies = 12;

    public override int[] Tracked => field ??= [.. Law.Tracked.Select(tracked => Drivers + tracked.Output)];

    public override double? Settling => field ??=
        Math.Max(TrackingFigures.FromJson(File.Root[TrackingDesigner.FiguresMember]).SettlingTime / (SampleTime ?? 1), 1);

    public override Stage Rest =>
        new([.. Tracked.Select(signal => Planned.Start[signal])], new double[Inputs], Planned.Start[Inputs..Drivers]);

    private TrackingLaw Law => (TrackingLaw)File.Law!;

    private TrackingProof Proof => field ??= TrackingProof.FromJson(File.Root["proof"], Law);

    private ProcessView View => (ProcessView)Model;

    private Equilibria Rests => field ??= new(View, Excerpt);

    /// <summary>The middle one of a report's scenarios. Where the model cannot rest, a step from the middle of the log.</summary>
    private Scenario Planned => field ??= new ScenarioPlanner(View, Law, Rests).Plan() is [_, ..] all ? all[all.Length / 2] : FromMean();

    public override Stage[] Usual()
    {
        // The certificate's settling time is that of a small step. A load, or a step that meets a limit, can take longer.
        int dwell = 10 * (int)Math.Ceiling(Math.Clamp(UsualDwell * Settling!.Value, ShortestStage, LongestUsualStage) / 10);
        return [.. Enumerable.Repeat(Rest, dwell / 5), .. Planned.Stages.SelectMany(stage => Enumerable.Repeat(stage, dwell))];
    }

    public override Expectation Expect(ProcessLog log) => Assumed(log).Expect(Settling!.Value);

    /// <remarks>A plant is in the set only if it is at every frequency, and a delay turns a response by its product with that.</remarks>
    public override (double Gain, double Delay) Allowance(ProcessLog log, PathChange path)
    {
        (AssumedPlant plant, double[] band) = (Assumed(log), Band(path));
        return (band.Min(at => plant.Radius(path, at)), band.Min(at => plant.Radius(path, at) / at));
    }

    public override ProofCover Cover(ProcessLog log, IReadOnlyList<PathChange> paths, CancellationToken cancellation)
    {
        AssumedPlant plant = Assumed(log);
        if (!plant.Bears(paths))
        {
            return ProofCover.Outside;
        }

        double Shortfall(PathChange path) =>
            Band(path).Max(at => Math.Pow(path.Error(at).Magnitude, 2) - Math.Pow(plant.Radius(path, at), 2));
        (PathChange, double Shortfall)[] outside = [.. paths.Select(path => (path, Shortfall(path))).Where(each => each.Item2 > 0)];
        return outside.Length == 0 ? ProofCover.Stored : WiderProof.Of(Law, Proof, plant.Widened(outside), cancellation);
    }

    protected override IEnumerable<RunRow> Close(IReadOnlyList<Stage> scenario)
    {
        (double[] start, var controller) = (RestAt(scenario[0]), new TrackingController(Result));
        return ClosedLoop.Run(Model.AtRest(start), controller.TakeOver(start), start, scenario).Select(at => new RunRow(
            at.Stage, [.. at.Inputs, .. at.Stage.Disturbances, .. at.Outputs], controller.Status, controller.IsCertified));
    }

    private AssumedPlant Assumed(ProcessLog log) => new(View, Law, Proof.Assumption(), log);

    /// <summary>The frequencies from that of the loop's settling to that at which a log shows a path best.</summary>
    private double[] Band(PathChange path) => MathNet.Numerics.Generate.LogSpaced(
        Frequencies, Math.Log10(Math.Min(1 / Settling!.Value, path.Frequency)), Math.Log10(path.Frequency));

    private double[] RestAt(Stage stage)
    {
        double[] guess = [.. Planned.Start];
        stage.Disturbances.CopyTo(guess, Inputs);
        foreach ((int signal, double setPoint) in Tracked.Zip(stage.SetPoints))
        {
            guess[signal] = setPoint;
        }

        int[] free = [.. Enumerable.Range(0, Inputs), .. Enumerable.Range(Drivers, Lifting.Outputs.Count).Except(Tracked)];
        bool CanHold(double[] point) =>
            Law.Actuators.Zip(point).All(input => input.Second >= input.First.Min && input.Second <= input.First.Max);
        return Rests.Near(guess, free) is { } rest && CanHold(rest) ? rest : Planned.Start;
    }

    private Scenario FromMean()
    {
        double[] mean = Equilibria.Mean(Rests.Rows);
        double[] points = [.. Law.Tracked.Select(tracked => double.Lerp(tracked.Min, tracked.Max, (1 + SetPointStep) / 2))];
        return new(mean, mean, [new(points, new double[Inputs], mean[Inputs..Drivers], "step", "the set points step")]);
    }
}
