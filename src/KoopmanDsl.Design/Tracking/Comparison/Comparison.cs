using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Model.Storage;
using KoopmanDsl.Simulation;
using KoopmanDsl.Simulation.Tracking;
using KoopmanDsl.Verification.Tracking;
using static KoopmanDsl.Simulation.SimulationThresholds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>A stored tracking law and the best PID, on one programme.</summary>
internal sealed class Comparison
{
    private const int MostAttempts = 5;

    private readonly double _sampleTime;

    private Comparison(StoredFile file, ProcessView model, Scenario[] scenarios)
    {
        var design = (TrackingDeclaration)file.Declaration;
        (Model, Law) = (model, (TrackingLaw)file.Law!);
        Proof = TrackingProof.FromJson(file.Root["proof"], Law);
        var figures = TrackingFigures.FromJson(file.Root[TrackingDesigner.FiguresMember]);
        double dwell = (2 * figures.SettlingTime / (design.Lifting.System.SampleTime ?? 1)) + Law.Window.Signals.Max(s => s.DeadTime);

        Controller = new TrackingController(new DesignResult(model.Lifting, Law, null, file.Certificate!));
        int[] tracked = [.. Law.Tracked.Select(output => Law.Window.Drivers + output.Output)];

        // The certificate's settling time is that of a small step. A load, or a step that meets a limit, can take longer.
        int attempts = 0;
        do
        {
            dwell = dwell < LongestStage ? Math.Max(dwell, ShortestStage) : LongestStage;
            Programme = new(model, tracked, scenarios, 10 * (int)Math.Ceiling(dwell / 10));
            Own = Programme.Run(Controller.TakeOver);
            dwell *= AnalysisThresholds.LongerDwell;
        }
        while (++attempts < MostAttempts && Programme.Dwell < LongestStage && !Own.Scenarios.All(Programme.HasSettled));

        // Where the law had to go beyond what was asked, so may the PID.
        (Peak, Noise) = (Math.Max(design.MaxSensitivity, figures.PeakSensitivity), Math.Max(design.InputNoise, figures.InputNoise));
        HasSoughtPid = file.Root.Find(PidLoop.Member) is not null;
        (_sampleTime, Loops) = (design.Lifting.System.SampleTime ?? 1, SettingsIn(file));
        if (Loops.Count > 0 && Law.Pid.Count == 0)
        {
            TrackingLaw rival = (Law with { Window = Law.Window.Straightened(), Schedule = [], Expected = null }).AsPid(Loops, _sampleTime);
            Pid = Programme.Run(new TrackingController(new DesignResult(model.Lifting, rival, null, file.Certificate!)).TakeOver);
        }
    }

    public ProcessView Model { get; }

    public TrackingLaw Law { get; }

    public TrackingController Controller { get; }

    public TrackingProof Proof { get; }

    public Programme Programme { get; }

    /// <summary>The limit on the PID's sensitivity.</summary>
    public double Peak { get; }

    /// <summary>The limit on its input noise.</summary>
    public double Noise { get; }

    /// <summary>False for a PID itself, and for a file from before the best PID was stored with a law.</summary>
    public bool HasSoughtPid { get; }

    /// <inheritdoc cref="SettingsIn"/>
    public IReadOnlyList<PidLoop> Loops { get; }

    /// <summary>Those of the law's loop program.</summary>
    public Responses Own { get; }

    /// <summary>Those of the best PID, where the law has it as a rival.</summary>
    public Responses? Pid { get; }

    /// <summary>The loops of a PID design, or those that are stored beside another law. Empty where there are none.</summary>
    /// <exception cref="FormatException">They are misshapen.</exception>
    public static IReadOnlyList<PidLoop> SettingsIn(StoredFile file)
    {
        var law = (TrackingLaw)file.Law!;
        return law.Pid.Count == 0 && file.Root.Find(PidLoop.Member) is { } rival ? PidLoop.AllFromJson(rival, law) : law.Pid;
    }

    /// <summary>Null if the model cannot rest at any certified set point.</summary>
    public static Comparison? Of(StoredFile file, ProcessView model, Excerpt data) =>
        new ScenarioPlanner(model, (TrackingLaw)file.Law!, new(model, data)).Plan() is [_, ..] scenarios
            ? new(file, model, scenarios)
            : null;

    /// <summary>The law's linear loop at a point of rest.</summary>
    public LocalLoop OwnAt(double[] rest) => LoopAt(Law, rest);

    /// <summary>The PID's, on the same plant. A learned curve's slope there is a factor in its gain.</summary>
    public LocalLoop PidAt(double[] rest)
    {
        double Slope(int i) => Law.Window.Signals[i] is { Curve: { } g } signal ? g.Slope((rest[i] - signal.Centre) / signal.Scale) : 1;
        PidLoop Local(PidLoop loop) => loop with { Kp = loop.Kp * Slope(loop.Input) / Slope(Law.Window.Drivers + loop.Output) };
        return LoopAt(Law.AsPid([.. Loops.Select(Local)], _sampleTime), rest);
    }

    /// <summary>The set points at a point of rest, as a phrase.</summary>
    public string Describe(double[] rest) => string.Join(" and ", Law.Tracked.Select(tracked =>
    {
        int signal = Law.Window.Drivers + tracked.Output;
        double step = Math.Pow(10, Math.Floor(Math.Log10(Law.Window.Signals[signal].Scale / 50)));
        return FormattableString.Invariant($"{Model.Signals[signal].Name} = {(Math.Round(rest[signal] / step) * step) + 0.0:G12}");
    }));

    private LocalLoop LoopAt(TrackingLaw law, double[] rest) => new(law, Proof, [.. law.Schedule.Select(s =>
    {
        int signal = Enumerable.Range(0, rest.Length).First(i => law.Window.RegistersOf(i).Contains(s.Entry));
        return law.Window.Signals[signal].ToWindow(rest[signal]);
    })]);
}
