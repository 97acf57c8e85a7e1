using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Storage;
using KoopmanDsl.Simulation;
using KoopmanDsl.Simulation.Tracking;
using KoopmanDsl.Verification.Tracking;
using static KoopmanDsl.Simulation.SimulationThresholds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>A stored tracking law and the best PI, on one programme.</summary>
internal sealed class Comparison
{
    private const int MostAttempts = 5;

    private Comparison(StoredFile file, ProcessView model, Scenario[] scenarios)
    {
        var design = (TrackingDeclaration)file.Declaration;
        (Model, Law) = (model, (TrackingLaw)file.Law!);
        Proof = TrackingProof.FromJson(file.Root["proof"], Law);
        var figures = TrackingFigures.FromJson(file.Root[TrackingDesigner.FiguresMember]);
        double dwell = (2 * figures.SettlingTime / (design.Lifting.System.SampleTime ?? 1)) + Law.Window.Signals.Max(s => s.DeadTime);

        var controller = new TrackingController(new DesignResult(model.Lifting, Law, null, file.Certificate!));
        int[] tracked = [.. Law.Tracked.Select(output => Law.Window.Drivers + output.Output)];

        // The certificate's settling time is that of a small step. A load, or a step that meets a limit, can take longer.
        int attempts = 0;
        do
        {
            dwell = dwell < LongestStage ? Math.Max(dwell, ShortestStage) : LongestStage;
            Programme = new(model, tracked, scenarios, 10 * (int)Math.Ceiling(dwell / 10));
            Own = Programme.Run(controller.TakeOver);
            dwell *= 1.5;
        }
        while (++attempts < MostAttempts && Programme.Dwell < LongestStage && !Own.Scenarios.All(Programme.HasSettled));

        // Where the law had to go beyond what was asked, so may the PI.
        (Peak, Noise) = (Math.Max(design.MaxSensitivity, figures.PeakSensitivity), Math.Max(design.InputNoise, figures.InputNoise));
        PiPlant[] plants =
            [.. scenarios.SelectMany(scenario => new[] { scenario.Start, scenario.Stepped }).Select(rest => new PiPlant(Law, Proof, rest))];
        double work = (double)Programme.Samples * (Law.Window.Registers + model.Model.Polynomials.Sum(next => next.Terms.Count));
        int loops = Law.Tracked.Count, runs = (int)Math.Clamp(PiEffort / work, 40 + (20 * loops), 150 * loops);
        Responses Under(PiLoop[] pi) => Programme.Run(rest => PiLoop.Start(pi, Law, rest));
        Loops = new PiTuner(plants, Peak, Noise, pi => Under(pi).Error).Run(loops, Law.Window.Inputs, runs);
        Pi = Loops is null ? null : Under(Loops);
    }

    public ProcessView Model { get; }

    public TrackingLaw Law { get; }

    public TrackingProof Proof { get; }

    public Programme Programme { get; }

    /// <summary>The limit on the PI's sensitivity.</summary>
    public double Peak { get; }

    /// <summary>The limit on its input noise.</summary>
    public double Noise { get; }

    /// <summary>The best PI, or null where none was found.</summary>
    public PiLoop[]? Loops { get; }

    /// <summary>Those of the law's loop program.</summary>
    public Responses Own { get; }

    /// <summary>Those of the best PI.</summary>
    public Responses? Pi { get; }

    /// <summary>Null if the model cannot rest at any certified set point.</summary>
    public static Comparison? Of(StoredFile file, ProcessView model, Excerpt data) =>
        new ScenarioPlanner(model, (TrackingLaw)file.Law!, new(model, data)).Plan() is [_, ..] scenarios
            ? new(file, model, scenarios)
            : null;

    /// <summary>The set points at a point of rest, as a phrase.</summary>
    public string Describe(double[] rest) => string.Join(" and ", Law.Tracked.Select(tracked =>
    {
        int signal = Law.Window.Drivers + tracked.Output;
        double step = Math.Pow(10, Math.Floor(Math.Log10(Law.Window.Signals[signal].Scale / 50)));
        return FormattableString.Invariant($"{Model.Signals[signal].Name} = {(Math.Round(rest[signal] / step) * step) + 0.0:G12}");
    }));
}
