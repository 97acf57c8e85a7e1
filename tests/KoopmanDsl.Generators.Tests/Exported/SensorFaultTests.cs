using static KoopmanDsl.ControllerStatus;

namespace KoopmanDsl.Generators.Tests.Exported;

/// <summary>A tracking controller on its true plant, while its sensors fail.</summary>
[Collection(nameof(PlantRig))]
public class SensorFaultTests
{
    /// <summary>By this sample each process has come to rest.</summary>
    private const int Fault = 200;

    private static readonly double[] Warm = [50, 42], Hot = [65, 48];

    public static TheoryData<string> Processes => [.. SimulatedProcess.All.Select(process => process.Name)];

    [SkippableTheory]
    [MemberData(nameof(Processes))]
    public void One_wild_reading_moves_the_output_by_less_than_2_per_cent_of_its_span(string name)
    {
        (PlantRig rig, double[][] points) = (PlantRig.Of(name), SimulatedProcess.Named(name).Points);
        double[] spans = [.. points[0].Select((_, i) => points.Max(point => point[i]) - points.Min(point => point[i]))];
        Scenario healthy = new(Fault + 80, _ => points[0]);
        Moment[] calm = rig.Run(healthy);
        double[] spikes = [.. new[] { 0.05, -0.1, 0.25, -1 }.Select(share => points[0][0] + (share * spans[0]))];
        foreach (double wild in spikes.Concat([-9999, 1e6, double.NaN]))
        {
            Moment[] run = rig.Run(healthy with { Readings = (k, y) => k == Fault ? [wild, .. y[1..]] : y });

            Assert.All(run.Zip(calm), pair => Assert.All(spans.Index(), span =>
                Assert.Equal(pair.Second.Outputs[span.Index], pair.First.Outputs[span.Index], 0.02 * span.Item)));
            Assert.True(spikes[..2].Contains(wild) || (run[Fault].Status.HasFlag(LostReading) && !run[Fault].IsCertified));
            Assert.Equal(calm[^1].Status, run[^1].Status);
        }
    }

    [SkippableFact]
    public void What_the_operator_did_while_the_sensor_was_lost_is_where_automatic_starts()
    {
        foreach (int back in (int[])[Fault + 50, Fault + 60])
        {
            Moment[] run = PlantRig.Of("heaters").Run(new(Fault + 51, _ => Warm)
            {
                Manual = k => k < Fault + 10 ? [50, 50] : k < Fault + 50 ? [10, 10] : null,
                Readings = (k, y) => k >= Fault && k < back ? [double.NaN, double.NaN] : y,
            });

            Assert.All(run[^1].Commands, command => Assert.Equal(10, command, 0.4));
        }
    }

    [SkippableFact]
    public void A_heat_up_that_loses_its_sensors_ends_near_its_set_point_and_then_holds()
    {
        Moment[] run = PlantRig.Of("heaters").Run(HeatUp(600));

        Assert.Equal([100, 100], run[Fault + 10].Commands);
        Assert.InRange(run.Max(moment => moment.Outputs[0]), Hot[0] - 5, Hot[0] + 3);
        Assert.All(run[^300..], moment => Assert.Equal(run[^1].Commands, moment.Commands));
        Assert.All(run[(Fault + 5)..], moment => Assert.True(moment.Status.HasFlag(LostReading) && !moment.IsCertified));
    }

    [SkippableFact]
    public void The_inputs_go_to_their_safe_values_after_the_timeout_and_come_back_gently()
    {
        const int Lost = Fault + 5, Back = Fault + 100;
        Moment[] run = PlantRig.Of("heaters", inputs: ", Safe = 5", design: ", Timeout = 30")
            .Run(HeatUp(100) with { Samples = Back + 500 });

        Assert.Equal((100, LostReading | AtLimit), (run[Lost + 9].Commands[0], run[Lost + 9].Status));
        Assert.All(run[(Lost + 10)..Back], moment =>
            Assert.Equal((5, 5, true), (moment.Commands[0], moment.Commands[1], moment.Status.HasFlag(Safe))));
        Assert.InRange(run[Back + 5].Commands[0], 5, 20);
        Assert.Equal(Hot[0], run[^1].Outputs[0], 0.5);
        Assert.Equal(None, run[^1].Status & ~AtLimit);
    }

    [SkippableFact]
    public void A_scheduled_plant_is_led_to_its_set_point_through_a_long_gap()
    {
        Moment[] run = PlantRig.Of("cone").Run(
            new(Fault + 250, k => [k < Fault ? 0.5 : 0.85]) { Readings = (k, y) => k > Fault + 3 ? [double.NaN] : y });

        Assert.Equal(0.85, run[^1].Outputs[0], 0.07);
    }

    [SkippableTheory]
    [InlineData(double.NaN)]
    [InlineData(-9999)]
    public void A_lost_disturbance_loses_only_its_feedforward(double code)
    {
        Scenario measured = new(Fault + 200, k => [k < Fault + 100 ? 0 : 0.3]) { Disturbances = k => [k < Fault + 10 ? 0 : 0.15] };
        Moment[] healthy = PlantRig.Of("fed").Run(measured);
        Moment[] run = PlantRig.Of("fed").Run(measured with { Readings = (k, y) => k < Fault ? y : [y[0], code] });
        static double Upset(Moment[] run) => run[Fault..(Fault + 100)].Max(moment => Math.Abs(moment.Outputs[0]));

        Assert.InRange(Upset(healthy), 0, 0.5 * Upset(run));
        Assert.Equal(0, run[Fault + 99].Outputs[0], 0.005);
        Assert.Equal(0.3, run[^1].Outputs[0], 0.005);
        Assert.Equal((LostReading, None), (run[^1].Status, healthy[^1].Status));
    }

    [SkippableTheory]
    [InlineData(Fault)]
    [InlineData(0)]
    public void One_lost_output_does_not_stop_the_other_loop(int from)
    {
        Moment[] run = PlantRig.Of("tanks").Run(
            new(Fault + 400, k => [k < Fault + 100 ? 12 : 15, 13]) { Readings = (k, y) => k < from ? y : [y[0], double.NaN] });

        Assert.Equal(15, run[^1].Outputs[0], 0.1);
        Assert.Equal(13, run[^1].Outputs[1], 1.0);
        Assert.Equal(LostReading, run[^1].Status);
    }

    [SkippableTheory]
    [InlineData(Fault)]
    [InlineData(0)]
    public void An_error_code_that_stays_is_never_believed(int from)
    {
        Moment[] run = PlantRig.Of("heaters").Run(
            new(Fault + 500, _ => Warm) { Readings = (k, y) => k < from || k >= Fault + 300 ? y : [-9999, -9999] });

        Assert.All(run[from..(Fault + 300)], moment => Assert.Equal(LostReading, moment.Status));
        Assert.All(run[Fault..(Fault + 300)], moment => Assert.InRange(moment.Commands[0], 35, 55));
        Assert.True(run[^1].IsCertified);
    }

    [SkippableFact]
    public void A_cold_start_far_outside_the_log_is_controlled()
    {
        PlantRig rig = PlantRig.Of("heaters");
        Moment[] run = rig.Run(new(500, _ => Warm), rig.Process with { Start = [-150, -150, -150, -150] });

        Assert.Equal((100, AtLimit | OutOfRange), (run[0].Commands[0], run[0].Status));
        Assert.DoesNotContain(run, moment => moment.Status.HasFlag(LostReading));
        Assert.Equal(Warm[0], run[^1].Outputs[0], 0.5);
    }

    [SkippableTheory]
    [InlineData("pipe", 1)]
    [InlineData("pendulum", 0.15)]
    [InlineData("cone", -0.3)]
    public void A_jump_that_lasts_is_an_upset_and_is_controlled(string name, double jump)
    {
        double[] point = SimulatedProcess.Named(name).Points[0];
        Moment[] run = PlantRig.Of(name).Run(new(Fault + 300, _ => point) { Readings = (k, y) => [y[0] + (k < Fault ? 0 : jump)] });

        Assert.Equal([Fault, Fault + 1], run.Index().Where(at => at.Item.Status.HasFlag(LostReading)).Select(at => at.Index).Take(2));
        Assert.DoesNotContain(run[(Fault + 10)..], moment => moment.Status.HasFlag(LostReading));
        Assert.Equal(point[0] - jump, run[^1].Outputs[0], 0.05 * Math.Abs(jump));
    }

    [SkippableTheory]
    [InlineData(150.001, true)]
    [InlineData(-20.001, true)]
    [InlineData(150, false)]
    [InlineData(-20, false)]
    public void A_valid_range_makes_the_rule_exact(double reading, bool isLost)
    {
        Moment[] run = PlantRig.Of("heaters", outputs: ", ValidMin = -20, ValidMax = 150")
            .Run(new(Fault + 10, _ => Warm) { Readings = (k, y) => k < Fault ? y : [reading, y[1]] });

        Assert.All(run[Fault..], moment => Assert.Equal(isLost, moment.Status.HasFlag(LostReading)));
    }

    [SkippableTheory]
    [MemberData(nameof(Processes))]
    public void A_frozen_sensor_is_flagged_within_three_settling_times(string name)
    {
        (PlantRig rig, double frozen) = (PlantRig.Of(name), 0);
        Moment[] run = rig.Run(new(Fault + (3 * rig.Settling), k => rig.Process.Points[k < Fault ? 0 : 1])
        {
            Readings = (k, y) => [frozen = k <= Fault ? y[0] : frozen, .. y[1..]],
        });

        Assert.DoesNotContain(run[..Fault], moment => moment.Status.HasFlag(FrozenReading));
        Assert.True(run[^1].Status.HasFlag(FrozenReading) && !run[^1].IsCertified);
    }

    [SkippableFact]
    public void A_frozen_sensor_is_flagged_before_the_pendulum_falls()
    {
        double frozen = 0;
        Moment[] run = PlantRig.Of("pendulum").Run(
            new(Fault + 60, _ => [0]) { Readings = (k, y) => [frozen = k <= Fault ? y[0] : frozen] });

        Assert.InRange(run.First(moment => moment.Status.HasFlag(FrozenReading)).Outputs[0], -0.3, 0.3);
    }

    [SkippableTheory]
    [InlineData(0)]
    [InlineData(0.001)]
    [InlineData(0.03)]
    public void A_quiet_or_coarse_sensor_at_rest_is_not_frozen(double quantum)
    {
        PlantRig rig = PlantRig.Of("pipe");
        Moment[] run = rig.Run(
            new(2500, k => [k < 1000 ? 0.3 : -0.5]) { Manual = k => k < 2000 ? null : [0.1] },
            rig.Process with { Noise = 0.1 * quantum, Quantum = quantum });

        Assert.All(run, moment => Assert.Equal(None, moment.Status & ~AtLimit));
    }

    [SkippableFact]
    public void An_angle_goes_the_short_way_round_and_may_turn_for_ever()
    {
        // From 100 back to 10, and on through 0 to 350. Then thirty turns forwards, a third at a time.
        static double SetPoint(int k) => k < 100 ? 10 : k < 200 ? 350 : (350 + (120 * (k / 50 - 3))) % 360;
        Moment[] run = PlantRig.Of("angle", outputs: ", Period = 360").Run(
            new(200 + (90 * 50), k => [SetPoint(k)]) { Readings = (_, y) => [((y[0] % 360) + 360) % 360] });

        Assert.Equal(-10, run[199].Outputs[0], 0.3);
        Assert.Equal(-10 + (30 * 360), run[^1].Outputs[0], 0.5);
        Assert.All(run, moment => Assert.Equal(None, moment.Status & ~AtLimit));
        Assert.True(run[199].IsCertified);
    }

    private static Scenario HeatUp(int gap) => new(Fault + gap, k => k < Fault ? Warm : Hot)
    {
        Readings = (k, y) => k >= Fault + 5 && k < Fault + gap ? [double.NaN, double.NaN] : y,
    };
}
