using KoopmanDsl.Design;
using KoopmanDsl.Design.Tracking;
using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Storage;
using KoopmanDsl.Verification.Tracking;

namespace KoopmanDsl.Cli.Reports;

/// <summary>What a controller did on a programme.</summary>
/// <param name="Error">The mean error, as a share of the set points' span.</param>
/// <param name="Scenarios">For each scenario, a row of the inputs, disturbances, outputs and set points at each sample.</param>
internal sealed record Responses(double Error, List<double[]>[] Scenarios)
{
    public static Responses Of(Programme programme, Func<double[], Control> start)
    {
        List<double[]>[] scenarios = [.. programme.Scenarios.Select(_ => new List<double[]>())];
        return new(programme.Run(start, (scenario, row) => scenarios[scenario].Add(row)), scenarios);
    }
}

/// <summary>A stored tracking law and the best PI, on one programme.</summary>
internal sealed class Comparison
{
    private const int ShortestStage = 30, LongestStage = 3000, MostAttempts = 5;

    /// <summary>The terms of the model that the search for the PI may evaluate. It is a count, so no page depends on a clock.</summary>
    private const double Effort = 2e8;

    private Comparison(StoredFile file, ProcessView model, Scenario[] scenarios)
    {
        var design = (TrackingDeclaration)file.Declaration;
        (Model, Law) = (model, (TrackingLaw)file.Law!);
        Proof = TrackingProof.FromJson(file.Root["proof"], Law);
        var figures = TrackingFigures.FromJson(file.Root[TrackingDesigner.FiguresMember]);
        double dwell = (2 * figures.SettlingTime / (design.Lifting.System.SampleTime ?? 1)) + Law.Window.Signals.Max(s => s.DeadTime);

        var controller = new TrackingController(new DesignResult(model.Lifting, Law, null, file.Certificate!));
        Control Start(double[] rest)
        {
            (int inputs, int drivers) = (Law.Window.Inputs, Law.Window.Drivers);
            controller.Reset();
            controller.Record(rest.AsSpan(0, inputs), [.. rest[drivers..], .. rest[inputs..drivers]]);
            return controller.Step;
        }

        // The certificate's settling time is that of a small step. A load, or a step that meets a limit, can take longer.
        int attempts = 0;
        do
        {
            dwell = dwell < LongestStage ? Math.Max(dwell, ShortestStage) : LongestStage;
            Programme = new(model, Law, scenarios, 10 * (int)Math.Ceiling(dwell / 10));
            Own = Responses.Of(Programme, Start);
            dwell *= 1.5;
        }
        while (++attempts < MostAttempts && Programme.Dwell < LongestStage && !Own.Scenarios.All(HasSettled));

        // Where the law had to go beyond what was asked, so may the PI.
        (Peak, Noise) = (Math.Max(design.MaxSensitivity, figures.PeakSensitivity), Math.Max(design.InputNoise, figures.InputNoise));
        PiPlant[] plants =
            [.. scenarios.SelectMany(scenario => new[] { scenario.Start, scenario.Stepped }).Select(rest => new PiPlant(Law, Proof, rest))];
        double work = (double)Programme.Samples * (Law.Window.Registers + model.Model.Polynomials.Sum(next => next.Terms.Count));
        int loops = Law.Tracked.Count, runs = (int)Math.Clamp(Effort / work, 40 + (20 * loops), 150 * loops);
        Loops = new PiTuner(plants, Peak, Noise, pi => Programme.Run(rest => PiLoop.Start(pi, Law, rest)))
            .Run(loops, Law.Window.Inputs, runs);
        Pi = Loops is { } best ? Responses.Of(Programme, rest => PiLoop.Start(best, Law, rest)) : null;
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

    /// <summary>Whether each error ends each stage small beside its peak there, or beside the largest of the run.</summary>
    private bool HasSettled(List<double[]> rows) => Law.Tracked.Index().All(tracked =>
    {
        (int output, int setPoint) = (Law.Window.Drivers + tracked.Item.Output, Model.Signals.Length + tracked.Index);
        double[] errors = [.. rows.Skip(Programme.Lead).Select(row => Math.Abs(row[output] - row[setPoint]))];
        return errors.Chunk(Programme.Dwell)
            .All(stage => stage[(4 * stage.Length / 5)..].Max() <= (0.05 * stage.Max()) + (0.005 * errors.Max()));
    });
}
