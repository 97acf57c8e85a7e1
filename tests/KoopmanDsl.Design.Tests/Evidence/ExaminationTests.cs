using System.Text.RegularExpressions;
using KoopmanDsl.Design.Structured;
using KoopmanDsl.Identification.Evidence;

namespace KoopmanDsl.Design.Tests;

/// <summary>Each check, on simulated logs that it must catch and on look-alikes that it must pass.</summary>
public class ExaminationTests
{
    private static readonly LiftingSpec Lifting = new([new("u", -1, 1)], [new("y", -1, 1)]);

    /// <summary>The input, from the row and the readings so far.</summary>
    private delegate double Driver(int row, List<double> y);

    [Theory]
    [InlineData("P", "If no controller was running")]
    [InlineData("PD", "If no controller was running")]
    [InlineData("PI", "old controller, inverted")]
    [InlineData("delayed PI", "old controller, inverted")]
    [InlineData("rounded PI", "old controller, inverted")]
    [InlineData("sine", "follows from its own")]
    public void A_log_with_no_excitation_is_refused(string driver, string words)
    {
        KoopmanException refusal = Assert.Throws<KoopmanException>(() => Examine(Log(driver, shake: 0.02)));

        Assert.Equal(Fault.NoExcitation, refusal.Fault);
        Assert.Contains(words, refusal.Message);
        Assert.Equal(driver is "P" or "PD", refusal.Message.Contains("same numbers"));
    }

    [Theory]
    [InlineData("dithered PI", 0)]
    [InlineData("stepped PI", 0)]
    [InlineData("chirp", 0)]
    [InlineData("steps", 0.5)]
    [InlineData("noise", 0.5)]
    public void An_excitation_passes_under_feedback_and_with_a_direct_term(string driver, double direct) =>
        Assert.Empty(Examine(Log(driver, shake: direct == 0 ? 0.002 : 0, direct: direct)).Warnings());

    [Theory]
    [InlineData("noisy ends", 0.9, 1000, WarningKind.TwoLevels)]
    [InlineData("three levels", 0.9, 1000, null)]
    [InlineData("steps", 0.99, 300, WarningKind.ShortLog)]
    [InlineData("steps", 0.99, 3000, null)]
    [InlineData("steps", 1, 1000, null)]
    [InlineData("noise", 0.5, 12, WarningKind.ShortLog)]
    public void What_the_experiment_cannot_show_is_a_warning(string driver, double pole, int rows, WarningKind? expected) =>
        Assert.Equal(expected, Examine(Log(driver, shake: 1e-4, pole: pole, rows: rows)).Warnings().SingleOrDefault()?.Kind);

    [Fact]
    public void A_region_on_the_far_side_of_the_data_is_a_warning()
    {
        Controller controller = ControllerDesign.Run(new(Lifting), Log("positive steps", shake: 1e-3));

        Assert.Equal(WarningKind.UnvisitedRegion, Assert.Single(controller.Warnings).Kind);
        Assert.True(controller.Certificate.Coverage > 0 || !controller.Certificate.ToString().Contains("settled"));
    }

    [Theory]
    [InlineData("paper")]
    [InlineData("pendulum")]
    [InlineData("van der Pol")]
    public void Curvature_is_not_taken_for_noise_nor_noise_for_curvature(string name)
    {
        PlantEquations plant = TruePlants.Named(name);
        Warning Doubt(double noise) =>
            Examination.Of(Inquiry.Of(plant.Lifting(2, 1)), new(1, 1, 0, plant.Simulate(2000, 3, 1, noise).Read), default).RequireExact();

        Assert.Null(Doubt(0));
        Assert.Equal(Fault.NoiseInExactData, Assert.Throws<KoopmanException>(() => Doubt(0.01)).Fault);
    }

    [SkippableFact]
    public void The_measured_Silverbox_has_too_smooth_an_input_for_its_rivals_to_agree()
    {
        var data = DataSet.FromLog(new(Repository.Shared("data/silverbox.csv"), ["V1"], ["V2"]) { Rows = "40650:105712" });
        TrackingController controller =
            ControllerDesign.Tune(new(new([new("u", -0.1, 0.1)], [new("y", -1, 1)]) { Automatic = true }), data);

        Assert.Contains(controller.Warnings, warning => warning.Kind == WarningKind.RivalsDisagree);
    }

    [Fact]
    public void A_tracking_loop_is_refused_for_a_slow_mode_that_its_window_misses()
    {
        var data = DataSet.FromLog(new(Repository.Reference("certificates/slow-inverse.csv"), ["u"], ["y"]));

        KoopmanException refusal = Assert.Throws<KoopmanException>(() => ControllerDesign.Tune(new(Lifting), data));

        Assert.Equal(Fault.RivalModel, refusal.Fault);
        Assert.Contains("a slow mode", refusal.Message);
    }

    [Theory]
    [InlineData(Coordinates.InputOutput)]
    [InlineData(Coordinates.State)]
    public void No_rival_costs_a_plain_plant_its_level(Coordinates coordinates)
    {
        var random = new Random(2);
        double x = 0;
        double[] inputs = [.. Enumerable.Range(0, 1000).Select(_ => (2 * random.NextDouble()) - 1)];
        double[] outputs =
            [.. inputs.Prepend(0).SkipLast(1).Select(u => (x = (0.8 * x) + (0.2 * u)) + (0.01 * (random.NextDouble() - 0.5)))];

        Controller controller =
            ControllerDesign.Run(new(Lifting with { Coordinates = coordinates }), DataSet.FromEpisodes(1, 1, [new(inputs, outputs)]));

        Assert.InRange(controller.Certificate.UltimateLevel.Value, 0, 0.01);
    }

    [Fact]
    public void Held_out_windows_count_by_stretches()
    {
        double[] ratios = [.. Enumerable.Range(0, 200).Select(k => k is (>= 10 and < 20) or 199 ? 1.25 : 0.5)];

        Assert.Equal(new(200, 20, 2, 1.25), HeldOut.Of(ratios));
    }

    [Fact]
    public void The_evidence_tells_when_the_end_of_a_log_broke_the_bound()
    {
        static string Evidence(double lateShake) =>
            Regex.Replace($"{ControllerDesign.Run(new(Lifting), Log("steps", 1e-3, lateShake: lateShake)).Certificate}", @"\s+", " ");

        Assert.Contains("held in all 20 stretches", Evidence(1e-3));
        Assert.Matches("broke in [1-4] of 20 stretches", Evidence(1e-2));
    }

    [Theory]
    [InlineData("heaters", 600)]
    [InlineData("tanks", 400)]
    [InlineData("crossed", 800)]
    [InlineData("reactor", 3)]
    [InlineData("ph", 300)]
    [InlineData("cone", 250)]
    [InlineData("pipe", 60)]
    public void The_experiment_of_excite_passes_on_every_stable_process(string name, double settlingTime)
    {
        var process = SimulatedProcess.Named(name);
        LiftingSpec lifting = process.Lifting();
        SimulatedProcess.Plant plant = process.Started(new(1));
        List<double> inputs = [], outputs = [];
        foreach (double[] input
            in new InputSequence(lifting.Inputs, process.SampleTime, settlingTime, areSetPoints: false, null, 1).Values())
        {
            outputs.AddRange(plant.Sense());
            inputs.AddRange(input);
            plant.Apply(input);
        }

        var data = DataSet.FromEpisodes(lifting.Inputs.Count, lifting.Outputs.Count, [new(inputs.ToArray(), outputs.ToArray())]);
        Assert.Empty(Examination.Of(new(lifting.Inputs, lifting.Outputs, 3), data, default).Warnings());
    }

    private static Examination Examine(DataSet data) => Examination.Of(Inquiry.Of(Lifting), data, default);

    /// <summary>x⁺ = pole·x + 0.1u + noise, and y = x + direct·u. The noise may change for the last thirtieth.</summary>
    private static DataSet Log(string name, double shake, double direct = 0, double pole = 0.9, int rows = 1000, double? lateShake = null)
    {
        var random = new Random(5);
        double Uniform() => (2 * random.NextDouble()) - 1;
        (double aim, double sum, double x) = (0, 0, 0);
        double Pi(double error) => (2 * error) + (sum += 0.2 * error);
        double Stepped(int row, Func<double> draw) => aim = row == 0 || random.Next(20) == 0 ? draw() : aim;
        Driver driver = name switch
        {
            "P" => (_, y) => -2 * y[^1],
            "PD" => (row, y) => (-3 * y[^1]) + (row > 0 ? y[^2] : 0),
            "PI" => (_, y) => Pi(-y[^1]),
            "delayed PI" => (row, y) => row > 0 ? Pi(-y[^2]) : 0,
            "rounded PI" => (_, y) => Math.Round(Pi(-y[^1]), 2),
            "dithered PI" => (_, y) => Pi(-y[^1]) + (0.05 * Uniform()),
            "stepped PI" => (row, y) => Pi((0.2 * Stepped(row, Uniform)) - y[^1]),
            "sine" => (row, _) => Math.Sin(0.1 * row),
            "chirp" => (row, _) => Math.Sin(5e-4 * row * row),
            "steps" => (row, _) => Stepped(row, Uniform),
            "positive steps" => (row, _) => Stepped(row, () => 0.5 * random.NextDouble()),
            "three levels" => (row, _) => Stepped(row, () => random.Next(-1, 2)),
            "noisy ends" => (row, _) => Stepped(row, () => Math.Sign(Uniform())) + (0.02 * Uniform()),
            _ => (_, _) => Uniform(),
        };
        List<double> inputs = [], outputs = [];
        for (int row = 0; row < rows; row++)
        {
            outputs.Add(x);
            inputs.Add(driver(row, outputs));
            outputs[^1] += direct * inputs[^1];
            x = (pole * x) + (0.1 * inputs[^1]) + ((row > rows * 29 / 30 ? lateShake ?? shake : shake) * Uniform());
        }

        return DataSet.FromEpisodes(1, 1, [new(inputs.ToArray(), outputs.ToArray())]);
    }
}
