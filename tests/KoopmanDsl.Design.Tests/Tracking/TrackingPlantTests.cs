using KoopmanDsl.Design.Tracking;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Verification.Tracking;
using static KoopmanDsl.Design.Tests.Tuned;

namespace KoopmanDsl.Design.Tests;

/// <summary>Kinds of plant and of log. Each design is judged on the true plant.</summary>
public class TrackingPlantTests
{
    private static readonly Dictionary<string, SimulatedProcess> Plants = new()
    {
        ["long dead time"] = Lag with { DeadTime = 40, Dwell = 300 },
        ["fast sampling"] = Lag with
        {
            Flow = (x, u) => [(u[0] - x[0]) / 500],
            Noise = 0.01,
            Rows = 30_000,
            Hold = (100, 1500),
            Dwell = 2500,
        },
        ["integrator"] = Lag with { Flow = (x, u) => [(u[0] + 0.2) / 50], Points = [[0], [1], [0.3]], Dwell = 200 },
        ["inverse response"] = Lag with
        {
            Flow = (x, u) => [(u[0] - x[0]) / 10, (u[0] - x[1]) / 3],
            Read = x => [(2 * x[0]) - x[1]],
            Start = [0, 0],
            Dwell = 150,
        },
        ["resonance"] = Lag with { Flow = (x, u) => [x[1], (0.04 * (u[0] - x[0])) - (0.04 * x[1])], Read = x => x[..1], Start = [0, 0] },
        ["curved valve"] = Lag with
        {
            Flow = (x, u) => [(Math.Exp(1.2 * u[0]) - 1 - x[0]) / 9.5],
            Points = [[0], [1.2], [-0.4]],
            DeadTime = 3,
        },
        ["spare input"] = Lag with
        {
            Flow = (x, u) => [(u[0] - (0.5 * u[1]) - x[0]) / 9.5],
            Low = [-1, -1],
            High = [1, 1],
            Points = [[0], [1.2], [-1]],
        },
        ["odd units"] = Lag with
        {
            Flow = (x, u) => [((-2e4 * (u[0] - 0.012)) - x[0]) / 9.5],
            Read = x => [101_325 + x[0]],
            Low = [0.004],
            High = [0.02],
            Noise = 0.3,
            Points = [[101_325], [101_400], [101_280]],
        },
        ["three by three"] = Lag with
        {
            Flow = (x, u) => [.. x.Select((level, i) => (u[i] + (0.4 * u[(i + 1) % 3]) - level) / (6 + (4 * i)))],
            Start = [0, 0, 0],
            Low = [-1, -1, -1],
            High = [1, 1, 1],
            Points = [[0, 0, 0], [0.4, -0.2, 0.3], [-0.3, 0.3, -0.1]],
        },
    };

    public static TheoryData<string> Kinds => [.. Plants.Keys];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void The_true_plant_settles_with_no_help(string kind)
    {
        TrackingDesign design = Of(Plants[kind]);

        design.AssertSettles(Plants[kind]);
        Assert.Equal(Plants[kind].Low.Length > Plants[kind].Points[0].Length ? 1 : 0, design.Warnings.Count);
        Assert.All(design.Warnings, warning => Assert.StartsWith("There are more inputs than set points", warning));
    }

    [Theory]
    [InlineData("integrator")]
    [InlineData("resonance")]
    [InlineData("curved valve")]
    public void A_log_without_noise_gives_a_law_that_bears_a_noisy_sensor(string kind) =>
        Of(Plants[kind] with { Noise = 0 }).AssertSettles(Plants[kind] with { Noise = 0.003 });

    [Theory]
    [InlineData(2, 1)]
    [InlineData(8, 1)]
    [InlineData(3, 2)]
    public void Exact_data_and_a_window_that_is_too_long_need_no_compromise(int delay, int degree)
    {
        LiftingSpec lifting = Lag.Lifting() with { Automatic = false, Delay = delay, Degree = degree };
        TrackingDesign design = Of(new(lifting), (Lag with { Noise = 0 }).Experiment(1));

        design.AssertSettles(Lag);
        Assert.Empty(design.Warnings);
    }

    [Fact]
    public void Limits_far_beyond_the_log_do_not_upset_the_tuning() =>
        Of(new(Lag.Lifting() with { Inputs = [new("u", -1e9, 1e9)] }), Lag.Experiment(1)).AssertSettles(Lag);

    [Fact]
    public void Limits_that_allow_no_useful_speed_are_named() => Assert.Contains(
        "Raise InputNoise", Assert.Throws<KoopmanException>(() => Of(new(Lag.Lifting()) { InputNoise = 1e-6 }, Lag.Experiment(1))).Message);

    [Fact]
    public void Many_short_episodes_are_enough() =>
        Of(new(Lag.Lifting()), DataSet.Concat(Enumerable.Range(0, 40).Select((Lag with { Rows = 15, Hold = (2, 8) }).Experiment)))
            .AssertSettles(Lag);

    [Fact]
    public void Feedforward_at_least_halves_the_error_after_a_step_of_a_measured_disturbance()
    {
        SimulatedProcess process =
            Lag with { Flow = (x, u) => [(u[0] + (3 * u[1]) - x[0]) / 9.5], Low = [-1, -1], High = [1, 1], DeadTime = 0 };
        LiftingSpec both = process.Lifting();
        TrackingLaw law = Of(new(both with { Inputs = [both.Inputs[0]], Disturbances = [both.Inputs[1]] }), process.Experiment(1)).Law;
        double Error(bool isMeasured)
        {
            (TrackingStepper servo, SimulatedProcess.Plant plant, double sum) = (new(law), process.Started(new(2)), 0);
            for (int k = 0; k < 60; k++)
            {
                double d = k < 20 ? 0 : 0.2;
                plant.Apply([servo.Step([0], [plant.Sense()[0], isMeasured ? d : 0])[0], d]);
                sum += k < 20 ? 0 : Math.Abs(plant.Output[0]);
            }

            return sum;
        }

        Assert.InRange(Error(isMeasured: true) / Error(isMeasured: false), 0, 0.5);
    }

    [Fact]
    public void A_gain_that_changes_sign_is_certified_on_one_side_and_the_input_is_kept_there()
    {
        SimulatedProcess process =
            Lag with { Flow = (x, u) => [((u[0] * u[0]) - x[0]) / 9.5], Points = [[0.3], [0.7], [0.2]], Rows = 2000, Load = 0.02 };
        TrackingDesign design = Of(process);

        Assert.True(design.Law.Actuators[0].Min > 0 || design.Law.Actuators[0].Max < 0);
        Assert.Contains(design.Warnings, warning => warning.Contains("changes sign", StringComparison.Ordinal));
        design.AssertSettles(process);
    }

    [Fact]
    public void A_linear_lifting_of_a_nonlinear_plant_is_proven_for_the_slopes_of_a_better_model()
    {
        SimulatedProcess cone = SimulatedProcess.Named("cone");
        TrackingDesign design = Of(new(cone.Lifting() with { Automatic = false, Delay = 4, Pole = 0.5 }), cone.Experiment(1));
        double Gain(ProofKnot knot) => Enumerable.Range(0, 4).Sum(age => knot.Slopes[0][design.Law.Window.Entry(0, age)]);

        Assert.InRange(Gain(design.Proof.Knots[0]) / Gain(design.Proof.Knots[^1]), 3, 100);
        design.AssertSettles(cone with { Points = [[0.3], [0.15], [0.5]] });
    }

    [Fact]
    public void A_plain_lifting_with_a_custom_observable_gets_a_design()
    {
        SimulatedProcess process = Lag with { Flow = (x, u) => [(u[0] - Math.Sinh(2 * x[0])) / 9.5], Points = [[0], [0.25], [-0.2]] };
        LiftingSpec lifting =
            process.Lifting() with { Automatic = false, Delay = 3, Observables = [new("sinh", xi => Math.Sinh(2 * xi[5]))] };

        Of(new(lifting), process.Experiment(1)).AssertSettles(process);
        Of(new(lifting with { Degree = 2, Observables = [] }), process.Experiment(1)).AssertSettles(process);
    }

    [Fact]
    public void An_output_with_no_set_point_is_only_read()
    {
        SimulatedProcess process = Lag with { Flow = (x, u) => [(u[0] - x[0]) / 8, (x[0] - x[1]) / 20], Start = [0, 0], Points = [[0, 0]] };
        TrackingSpec spec = new(process.Lifting());
        TrackingStepper servo = new(Of(spec with { Controlled = ["y2"] }, process.Experiment(1)).Law);
        var rows = (process with { Points = [[0, 0], [0, 0.3]] }).Programme((point, y) => servo.Step(point[1..], y));

        Assert.Equal(0.3, rows[^1].Output[1], 0.005);
        Assert.Contains("more outputs to control", Assert.Throws<KoopmanException>(() => spec.Validate()).Message);
    }

    [Theory]
    [InlineData(0, Fault.RankDeficient, "never moves")]
    [InlineData(1, Fault.Infeasible, "too uncertain")]
    public void An_input_whose_effect_the_log_does_not_show_is_refused(double size, Fault fault, string cause)
    {
        SimulatedProcess process = Lag with { Flow = (x, u) => [-x[0]], Low = [-size], High = [size] };
        KoopmanException refusal = Assert.Throws<KoopmanException>(() => Of(new(Lag.Lifting()), process.Experiment(1)));

        Assert.Equal(fault, refusal.Fault);
        Assert.Contains(cause, refusal.Message);
    }

    [SkippableTheory]
    [InlineData("dryer.dat", "1", "2", null)]
    [InlineData("cascaded-tanks.csv", "uEst", "yEst", null)]
    [InlineData("tclab-mimo.txt", "Heater 1,Heater 2", "Temperature 1,Temperature 2", null)]
    [InlineData("silverbox.csv", "V1", "V2", "40650:60000")]
    [InlineData("qube-train.csv", "plant_input", "theta,alpha", "500:")]
    public void A_measured_log_gets_a_proof_over_most_of_its_range(string file, string inputs, string outputs, string? rows)
    {
        (string[] u, string[] y) = (inputs.Split(','), outputs.Split(','));
        DataSet data = DataSet.FromLog(new(Repository.Shared($"data/{file}"), u, y) { Rows = rows });
        LiftingSpec open = new([.. u.Select(name => new Signal(name, -1e3, 1e3))], [.. y.Select(name => new Signal(name, -1e3, 1e3))])
        {
            Automatic = true,
        };
        double[][] columns = ProcessLog.Read(open, data, default).Columns;
        LiftingSpec lifting = open with { Inputs = [.. u.Select((name, i) => new Signal(name, columns[i].Min(), columns[i].Max()))] };
        TrackingDesign design = Of(new(lifting) { Controlled = y[..u.Length] }, data);

        TrackingCheck.Run(design.Law.Rounded(x => (float)x), design.Proof);
        Assert.InRange(design.Coverage, 0.7, 1);
    }
}
