using System.Text.RegularExpressions;
using System.Xml;
using KoopmanDsl.Design.Tracking;
using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Identification.Summary;
using KoopmanDsl.Model.Designs;

namespace KoopmanDsl.Design.Tests;

/// <summary>The plant's figures and the trust that a certificate opens with, against the plants that made the logs.</summary>
public class VerdictTests
{
    private static readonly TextbookPlant Heater = new(Gain: 1.5, Lag: 40, Pair: 2, Damping: 1, Lead: 0, DeadTime: 5);

    private static readonly Lazy<DesignResult> Good = new(() => Tune(Heater, TextbookExperiment.Brief).Result);

    [Theory]
    [InlineData(2.5, 30, 4.5)]
    [InlineData(-0.01, 3, 0)]
    [InlineData(7, 5000, 20)]
    public void A_lag_with_dead_time_is_read_as_itself_even_before_it_has_risen(double gain, double lag, double deadTime)
    {
        var shape = StepShape.Of([.. Enumerable.Range(0, 400).Select(k => gain * (1 - Math.Exp(-Math.Max(k - deadTime, 0) / lag)))], gain);

        Assert.Equal((gain, false, null), (shape.Gain, shape.IsUnstable, shape.Period));
        Assert.Equal(deadTime, shape.DeadTime, 0.05);
        Assert.Equal(1, shape.TimeConstant / lag, 0.01);
    }

    [Fact]
    public void A_ringing_pair_has_its_overshoot_and_its_period()
    {
        const double Damping = 0.2, Frequency = 0.05;
        double damped = Math.Sqrt(1 - (Damping * Damping));
        double Response(double angle) => 1 - (Math.Exp(-Damping * angle) * Math.Sin((damped * angle) + Math.Acos(Damping)) / damped);

        var shape = StepShape.Of([.. Enumerable.Range(0, 2000).Select(k => Response(Frequency * k))], 1);

        Assert.Equal(Math.Exp(-Math.PI * Damping / damped), shape.Overshoot, 0.001);
        Assert.Equal(2 * Math.PI / (Frequency * damped), shape.Period.Value, 2.0);
    }

    [Theory]
    [InlineData(TextbookExperiment.OneStep, 0.3)]
    [InlineData(TextbookExperiment.Brief, 0.2)]
    public void The_ranges_hold_the_true_figures_nine_times_in_ten_and_are_narrow(TextbookExperiment experiment, double halfWidth)
    {
        (Figure Found, double True)[] figures = [.. Enumerable.Range(0, 10).SelectMany(seed =>
            TextbookTrial.Figures(TextbookPlant.Drawn(seed), TextbookTrial.Log(TextbookPlant.Drawn(seed), experiment, seed)))];
        double[] widths = [.. figures.Select(figure => (figure.Found.High - figure.Found.Low) / Math.Abs(2 * figure.True)).Order()];

        Assert.InRange(figures.Count(figure => figure.Holds()), 27, 30);
        Assert.InRange(widths[widths.Length / 2], 0, halfWidth);
    }

    [Fact]
    public void Each_path_of_two_coupled_heaters_has_its_own_gain()
    {
        var heaters = SimulatedProcess.Named("heaters");

        PlantSummary plant = TextbookTrial.Summary(heaters.Lifting(), heaters.Experiment(seed: 1), heaters.SampleTime);

        // At rest, [0.06 −0.01; −0.01 0.06]·T = [200·Q₁; 100·Q₂] / 5720.
        double[] gains = [.. new[] { 0.06 * 200, 0.01 * 200, 0.01 * 100, 0.06 * 100 }.Select(gain => gain / 5720 / 0.0035)];
        Assert.Equal([(0, 2), (0, 3), (1, 2), (1, 3)], plant.Paths.Select(path => (path.Driver, path.Output)));
        Assert.All(plant.Paths.Zip(gains), pair => Assert.InRange(pair.Second, pair.First.Gain.Low, pair.First.Gain.High));
        Assert.All([plant.Paths[0], plant.Paths[3]], path => Assert.InRange(path.Gain.Ratio, 1, 1.25));
        Assert.InRange(plant.Paths[0].TimeConstant.Value, 135, 165);
    }

    [Fact]
    public void A_nonlinear_plant_has_its_figures_at_the_middle_and_says_how_the_gain_varies()
    {
        var cone = SimulatedProcess.Named("cone");

        PlantSummary plant = TextbookTrial.Summary(cone.Lifting(), cone.Experiment(seed: 1));

        // At rest h = u², and near there (2 + 40h²)·ḣ = Δu − Δh / (2√h).
        (PathFigures path, double level) = (plant.Paths[0], plant.Middle[1]);
        Assert.Equal((plant.Ranges[1].Low + plant.Ranges[1].High) / 2, level, 1e-6);
        Assert.InRange(2 * Math.Sqrt(level), path.Gain.Low, path.Gain.High);
        Assert.InRange(2 * Math.Sqrt(level) * (2 + (40 * level * level)), path.TimeConstant.Low, path.TimeConstant.High);
        Assert.InRange(cone.DeadTime, path.DeadTime.Low, path.DeadTime.High);
        Assert.Contains("over the range the gain goes from", new PlantWording(plant, hasClock: true).Paragraphs().Single().Text);
    }

    [Fact]
    public void An_upright_pendulum_is_unstable_with_the_time_constant_of_its_fall()
    {
        var pendulum = SimulatedProcess.Named("pendulum");

        PathFigures path = TextbookTrial.Summary(pendulum.Lifting(), pendulum.Experiment(seed: 1), pendulum.SampleTime).Paths[0];

        Assert.Equal(ResponseKind.Unstable, path.Kind);
        Assert.InRange(1 / (Math.Sqrt(9.81 + (1.0 / 16)) - 0.25), path.TimeConstant.Low, path.TimeConstant.High);
        Assert.InRange(-1 / 9.81, path.Gain.Low, path.Gain.High);
    }

    [Fact]
    public void An_integrator_has_a_rate_and_no_gain_in_words()
    {
        TextbookPlant tank = Heater with { Integrates = true, Lag = 100, Gain = -2 };
        double[] inputs = [.. new[] { 50.0, 60, 40, 55, 45, 50 }.SelectMany(input => Enumerable.Repeat(input, 100))];

        PlantSummary plant = TextbookTrial.Summary(TextbookPlant.Lifting, tank.Log(inputs, seed: 1), sampleTime: 2);

        PathFigures path = plant.Paths[0];
        Assert.Equal(ResponseKind.Integrating, path.Kind);
        Assert.InRange(-0.01, path.Rate.Low, path.Rate.High);
        Assert.InRange(2 * (5 + 4), path.DeadTime.Low, path.DeadTime.High);
        Assert.Matches(@"ramps by -0\.0\d+ a second.*no gain", new PlantWording(plant, hasClock: true).Paragraphs().Single().Text);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void The_brief_experiment_gives_a_controller_within_a_quarter_of_a_PI_tuned_on_the_true_plant(int seed)
    {
        var plant = TextbookPlant.Drawn(seed);

        var controller = ControllerDesign.Tune(new(TextbookPlant.Lifting), TextbookTrial.Log(plant, TextbookExperiment.Brief, seed));

        // Skogestad's rule, which keeps no limit on the sensitivity or the noise.
        (double deadTime, double lag, _) = plant.Figures();
        (double gain, double integral) = (lag / (2 * deadTime * plant.Gain), 50);
        double Pi(double setPoint, double reading) =>
            (gain * (setPoint - reading)) + (integral += gain * (setPoint - reading) / Math.Min(lag, 8 * deadTime));
        (double mean, double settled) = TextbookTrial.Score(plant, controller);
        Assert.InRange(settled, 0, 0.05);
        Assert.InRange(mean, 0, 1.25 * TextbookTrial.Score(plant, Pi, _ => { }).Mean);
    }

    [Fact]
    public void A_good_log_is_verified_without_more_and_opens_with_the_plant()
    {
        CertificateParts certificate = Good.Value.Certificate;

        Assert.Equal(Wording.Verified, certificate.Verdict);
        Assert.Equal(["Plant", "Trust", "Next", "Proven"], certificate.Paragraphs.Take(4).Select(paragraph => paragraph.Heading));
        Match gain = Regex.Match(certificate.Paragraphs[0].Text, @"From u to y: gain \S+ \((\S+) to (\S+)\), dead time .* time constant");
        Assert.InRange(Heater.Gain, XmlConvert.ToDouble(gain.Groups[1].Value), XmlConvert.ToDouble(gain.Groups[2].Value));
        Assert.StartsWith("Good", certificate.Paragraphs[1].Text);
    }

    [Fact]
    public void One_step_is_trusted_less_and_asks_for_the_brief_experiment()
    {
        CertificateParts certificate = Tune(Heater, TextbookExperiment.OneStep).Result.Certificate;

        Assert.StartsWith("Verified, with warnings", certificate.Verdict);
        Assert.Matches("^Fair.*two levels", certificate.Paragraphs[1].Text);
        Assert.Matches(@"koopman excite --short --limits u=42:58 --sample-time 1 --settling-time 1[5-9]0$", certificate.Paragraphs[2].Text);
    }

    [Fact]
    public void A_model_that_errs_by_as_much_as_the_signal_is_not_to_be_used()
    {
        DesignResult design = Reopened(Heater with { Noise = 30 }, overshoot: 0);

        Assert.Equal(Wording.VerifiedInDoubt, design.Certificate.Verdict);
        Assert.Contains(design.Warnings, warning => warning.Kind == WarningKind.PoorFit);
    }

    [Theory]
    [InlineData(0.1, Wording.Verified, 0)]
    [InlineData(0.4, Wording.VerifiedWithCare, 1)]
    [InlineData(0.97, Wording.VerifiedInDoubt, 1)]
    public void A_large_overshoot_is_a_warning_and_a_huge_one_is_grave(double overshoot, string verdict, int warnings)
    {
        DesignResult design = Reopened(Heater, overshoot);

        Assert.Equal((verdict, warnings), (design.Certificate.Verdict, design.Warnings.Count));
    }

    /// <summary>The verdict on a good design, had it come from another plant's log or had another overshoot.</summary>
    private static DesignResult Reopened(TextbookPlant plant, double overshoot)
    {
        LiftingSpec lifting = TextbookPlant.Lifting;
        var log = ProcessLog.Read(lifting, TextbookTrial.Log(plant, TextbookExperiment.Brief, seed: 1), default);
        var model = ProcessView.Of(lifting, ProcessFit.Run(lifting, log, progress: null, default), log);
        var figures = TrackingFigures.FromJson(Good.Value.Extras.Single(member => member.Name == TrackingDesigner.FiguresMember).Value);
        return new Verdict(model, log, 1, default).Open(Good.Value, figures with { Overshoot = overshoot }, []);
    }

    private static TrackingController Tune(TextbookPlant plant, TextbookExperiment experiment) =>
        ControllerDesign.Tune(new(TextbookPlant.Lifting), TextbookTrial.Log(plant, experiment, seed: 1));
}
