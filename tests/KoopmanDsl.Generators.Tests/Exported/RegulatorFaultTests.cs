using KoopmanDsl.Model.Backends;
using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Symbolics.Polynomials;
using static KoopmanDsl.ControllerStatus;

namespace KoopmanDsl.Generators.Tests.Exported;

/// <summary>Stored regulators on their true plants, while sensors, actuators and plants fail.</summary>
public class RegulatorFaultTests
{
    private const ControllerStatus Alarms = LostReading | PlantChanged | FrozenReading | Safe;

    private static readonly double[] Levels = [25, 16], Upright = [0, 0];

    private static RegulatedPlant Pendulum => field ??= RegulatedPlant.Pendulum();

    private static RegulatedPlant Tanks => field ??= RegulatedPlant.Tanks();

    /// <summary>Pump 1 stops after half a second without readings. The first level is valid from 5 to 60.</summary>
    private static RegulatedPlant GuardedTanks => field ??= RegulatedPlant.Tanks(
        ("Nominal = 5.5", "Nominal = 5.5, Safe = 0"),
        ("Nominal = 25", "Nominal = 25, ValidMin = 5, ValidMax = 60"),
        ("SosDesign(typeof(Model)", "SosDesign(typeof(Model), Timeout = 0.5"));

    /// <summary>The angle is read from 0 to 2π, so upright is where it wraps.</summary>
    private static RegulatedPlant Encoder => field ??= RegulatedPlant.Pendulum(("-1.5, 1.5)", "-1.5, 1.5, Period = 2 * System.Math.PI)"));

    [SkippableFact]
    public void The_model_carries_a_falling_pendulum_through_an_outage()
    {
        Regulated[] healthy = Pendulum.Run([0.3, 0], new(100));
        Regulated[] run = Pendulum.Run([0.3, 0], new(100) { Sensor = Reads(double.NaN, 4, 14) });
        Regulated[] held = Pendulum.Run([0.3, 0], new(100) { Sensor = (k, y) => k is >= 4 and < 14 ? healthy[3].Outputs : y });

        Assert.InRange(Distance(run, healthy), 0, 0.02 * 3);
        Assert.InRange(Distance(held, healthy), 0.02 * 3, double.MaxValue);
        Assert.Equal(Enumerable.Range(4, 10), When(run, LostReading));
        Assert.DoesNotContain(run[4..15], sample => sample.IsCertified);
        Assert.True(run[^1].IsCertified);
    }

    [SkippableFact]
    public void With_the_present_reading_chaos_is_tamed_from_manual_and_through_an_outage_until_the_timeout()
    {
        var chaos = RegulatedPlant.Chaos(("-12, 12", "-12, 12, Safe = 0"), ("Reading = true)", "Reading = true, Timeout = 5)"));
        Trouble takeover = new(80) { Manual = k => k < 10 ? [0] : null };

        Regulated[] healthy = chaos.Run([0.1, 0.2], takeover);
        Regulated[] bridged = chaos.Run([0.1, 0.2], takeover with { Sensor = Reads(double.NaN, 10, 14) });
        Regulated[] lost = chaos.Run([0.1, 0.2], takeover with { Sensor = Reads(double.NaN, 30, 38) });

        Assert.InRange(Math.Abs(healthy[^1].Outputs[0]), 0, 1e-6);
        Assert.All(healthy[15..], sample => Assert.Equal((true, None), (sample.IsCertified, sample.Status)));
        Assert.InRange(Distance(bridged, healthy), 0, 1e-6);
        Assert.Equal(Enumerable.Range(10, 4), When(bridged, LostReading));
        Assert.DoesNotContain(bridged[10..15], sample => sample.IsCertified);
        Assert.Equal([35, 36, 37], When(lost, Safe));
        Assert.True(lost[^1].IsCertified);
    }

    [SkippableFact]
    public void An_outage_keeps_the_command_that_a_steady_load_needs()
    {
        Trouble loaded = new(260) { Actuator = (_, u) => [u[0] + 0.5] };

        Regulated[] run = Pendulum.Run(Upright, loaded with { Sensor = Reads(double.NaN, 200, 220) });

        Assert.Equal(-0.5 - (9.81 * Math.Sin(run[199].Outputs[0])), run[219].Commands[0], 0.001 * 30);
        Assert.InRange(Distance(run, Pendulum.Run(Upright, loaded)), 0, 0.001 * 3);
    }

    [SkippableTheory]
    [InlineData("Exact")]
    [InlineData("Noisy")]
    [InlineData("Baseline")]
    [InlineData("Refuted")]
    public void A_design_of_the_first_release_bridges_a_wild_reading_and_an_outage(string type)
    {
        var plant = RegulatedPlant.Released(type);
        double[] Sensor(int k, double[] y) => k == 3 ? [-9999] : k is > 3 and < 7 ? [double.NaN] : y;

        Regulated[] run = plant.Run([0.3], new(40) { Sensor = Sensor });

        Assert.InRange(Distance(run, plant.Run([0.3], new(40))), 0, 0.02 * 4);
        Assert.Equal(Enumerable.Range(3, 4), When(run, LostReading));
    }

    [SkippableTheory]
    [InlineData(-9999, 1)]
    [InlineData(1e6, 1)]
    [InlineData(0, 2)]
    [InlineData(-9999, 60)]
    public void A_wild_reading_is_lost_and_hardly_moves_the_plant(double wild, int samples)
    {
        Regulated[] run = Tanks.Run(Levels, new(120) { Noise = 0.02, Sensor = Reads(wild, 20, 20 + samples) });

        Assert.InRange(Distance(run, Tanks.Run(Levels, new(120) { Noise = 0.02 })), 0, 0.005 * 20);
        Assert.Equal(Enumerable.Range(20, samples), When(run, LostReading));
    }

    [SkippableFact]
    public void A_cold_start_far_outside_the_range_is_controlled_at_once()
    {
        Regulated[] run = Tanks.Run([1, 1], new(150) { Noise = 0.02 });

        Assert.Equal((OutOfRange, false), (run[0].Status, run[0].IsCertified));
        Assert.Empty(When(run, Alarms));
        Plain.AssertClose(Levels, run[^1].Outputs, 0.01);
    }

    [SkippableFact]
    public void A_real_upset_is_believed_in_its_third_sample()
    {
        Regulated[] run = Tanks.Run(Levels, new(200) { Noise = 0.02, Actuator = (k, u) => k == 20 ? [u[0] + 95, u[1]] : u });

        Assert.InRange(run[21].Outputs[0], 46, 60);
        Assert.Equal([21, 22], When(run, LostReading));
        Plain.AssertClose(Levels, run[^1].Outputs, 0.01);
        Assert.True(run[^1].IsCertified);
    }

    [SkippableTheory]
    [InlineData(4.9, LostReading)]
    [InlineData(5, OutOfRange)]
    [InlineData(60, OutOfRange)]
    [InlineData(60.1, LostReading)]
    public void A_valid_range_is_exact(double reading, ControllerStatus status) =>
        Assert.Equal(status, GuardedTanks.Run(Levels, new(11) { Sensor = Reads(reading, 10, 11) })[10].Status);

    [SkippableFact]
    public void After_the_timeout_an_input_is_at_its_safe_value_until_readings_return()
    {
        Regulated[] run = GuardedTanks.Run(Levels, new(200) { Noise = 0.02, Sensor = Reads(double.NaN, 20, 34) });

        Assert.Equal(Enumerable.Range(30, 5), When(run, Safe));
        Assert.Equal(Enumerable.Range(30, 5), Enumerable.Range(0, 200).Where(k => run[k].Commands[0] == 0));
        Assert.DoesNotContain(run[20..35], sample => sample.IsCertified);
        Plain.AssertClose(Levels, run[^1].Outputs, 0.01);
    }

    [SkippableFact]
    public void With_every_reading_lost_an_input_holds_what_the_operator_left()
    {
        Regulated[] run = GuardedTanks.Run(Levels, new(60)
        {
            Sensor = (k, y) => k < 10 ? y : [double.NaN, double.NaN],
            Manual = k => k is >= 15 and < 40 ? [2, 1] : null,
        });

        Assert.Empty(When(run[..40], Safe));
        Assert.All(run[40..], sample => Assert.Equal([0, 1], sample.Commands));
    }

    [SkippableFact]
    public void One_lost_level_does_not_stop_the_other_loop()
    {
        Trouble leak = new(900) { Actuator = (k, u) => k < 700 ? u : [u[0], u[1] - 1] };
        double Drop(Regulated[] run) => Levels[1] - run[^1].Outputs[1];

        double lost = Drop(Tanks.Run(Levels, leak with { Sensor = Reads(double.NaN, 10, 900) }));
        double unattended = Drop(Tanks.Run(Levels, leak with { Manual = _ => [5.5, 3.5] }));

        Assert.InRange(lost, 0, 0.6 * unattended);
    }

    [SkippableFact]
    public void The_law_acts_on_what_a_slow_actuator_really_did()
    {
        double[] torque = [0];
        Trouble slow = new(60) { Actuator = (k, u) => torque = [(k == 0 ? 0 : 0.5 * torque[0]) + (0.5 * u[0])] };

        Regulated[] told = Pendulum.Run([0.05, 0], slow with { TellsApplied = true }), untold = Pendulum.Run([0.05, 0], slow);

        // The first torque that is not zero is applied by half. The factor is the stored law's gain on the last torque.
        double gain = ((ControlLaw)Pendulum.Export.Sheet.Law).Numerators[0][Monomial.Of(1)];
        Assert.Equal(untold[1].Commands, told[1].Commands);
        Assert.Equal(gain * -0.5 * told[1].Commands[0], told[2].Commands[0] - untold[2].Commands[0], 1e-9);
    }

    [SkippableFact]
    public void An_angle_that_wraps_at_the_operating_point_is_regulated_as_one_that_does_not()
    {
        Trouble noisy = new(200) { Noise = 1e-3 };
        double[] Wrapped(int k, double[] y) => k == 50 ? [-9999] : [y[0] < 0 ? y[0] + Math.Tau : y[0]];

        Regulated[] run = Encoder.Run([-0.2, 0], noisy with { Sensor = Wrapped });

        Assert.InRange(Distance(run, Pendulum.Run([-0.2, 0], noisy with { Sensor = Reads(double.NaN, 50, 51) })), 0, 1e-9);
        Assert.Equal([50], When(run, Alarms));
    }

    [SkippableTheory]
    [InlineData(0)]
    [InlineData(1e-3)]
    public void A_frozen_sensor_is_named_before_the_pendulum_falls(double noise)
    {
        double[] last = null;
        Regulated[] run = Pendulum.Run([0.1, 0], new(100) { Noise = noise, Sensor = (k, y) => k < 50 ? last = y : last });

        Assert.Equal(Enumerable.Range(61, 39), When(run, FrozenReading));
        Assert.InRange(Math.Abs(run[61].Outputs[0]), 0, 0.15);
        Assert.DoesNotContain(run[61..], sample => sample.IsCertified);
    }

    [SkippableFact]
    public void A_coarse_sensor_that_ignores_the_operator_is_frozen()
    {
        Trouble stuck = new(60) { Sensor = Reads(25, 0, 60), Manual = k => [k < 30 ? 5.5 : 8, 3.5] };

        Assert.Equal(Enumerable.Range(31, 29), When(Tanks.Run(Levels, stuck), FrozenReading));
    }

    [SkippableFact]
    public void A_loop_that_keeps_oscillating_is_named_until_it_stops()
    {
        Trouble strong = new(500) { Noise = 1e-4, Actuator = (k, u) => [k is >= 100 and < 300 ? 6 * u[0] : u[0]] };

        Regulated[] run = Pendulum.Run([0.02, 0], strong);

        Assert.InRange(When(run, PlantChanged).First(), 100, 170);
        Assert.All(run[170..300], sample => Assert.True(sample.Status.HasFlag(PlantChanged) && !sample.IsCertified));
        Assert.Equal(None, run[^1].Status);
    }

    [SkippableFact]
    public void A_pump_that_has_stopped_answering_is_named_in_manual()
    {
        Random random = new(1);
        double[][] moves = [.. Enumerable.Range(0, 200).Select(_ => new[] { 5.5, 3.5 }.Plus(random.Draw(2, 3.5)))];
        Trouble busy = new(200) { Noise = 0.02, Manual = k => moves[k] };

        Assert.Empty(When(Tanks.Run(Levels, busy), Alarms));
        Assert.NotEmpty(When(Tanks.Run(Levels, busy with { Actuator = (_, u) => [5.5, u[1]] }), PlantChanged));
    }

    [SkippableTheory]
    [InlineData(0, 0)]
    [InlineData(3e-3, 0)]
    [InlineData(0, 4096)]
    [InlineData(1e-3, 4096)]
    [InlineData(3e-3, 256)]
    public void Noise_loads_and_a_coarse_sensor_raise_no_alarm(double noise, int steps) => Assert.All(Enumerable.Range(1, 5), seed =>
    {
        double[] loads = new Random(seed).Draw(10, 0.5);
        Trouble usual = new(1500)
        {
            Noise = noise,
            Sensor = (_, y) => steps == 0 ? y : [Math.Round(y[0] / 3 * steps) * 3 / steps],
            Actuator = (k, u) => [u[0] + loads[k / 150]],
        };

        Assert.Empty(When(Pendulum.Run([0.2, 0], usual, seed), Alarms));
    });

    [SkippableTheory]
    [InlineData("GuardedTanks", "loop.c")]
    [InlineData("Encoder", "loop.st")]
    public Task Its_export_keeps_its_text(string plant, string name) =>
        Verify(Language.All.SelectMany(language => language.Print((plant == "Encoder" ? Encoder : GuardedTanks).Export))
            .Single(file => file.Name == name).Text).UseDirectory("../Snapshots").UseFileName($"{plant}#{name}");

    /// <summary>The first sensor gives one value from one sample until another.</summary>
    private static Func<int, double[], double[]> Reads(double value, int first, int end) =>
        (k, y) => k >= first && k < end ? [value, .. y[1..]] : y;

    private static int[] When(Regulated[] run, ControllerStatus flags) =>
        [.. Enumerable.Range(0, run.Length).Where(k => (run[k].Status & flags) != 0)];

    private static double Distance(Regulated[] run, Regulated[] other) =>
        run.Zip(other).SelectMany(pair => pair.First.Outputs.Zip(pair.Second.Outputs, (a, b) => Math.Abs(a - b))).Max();
}
