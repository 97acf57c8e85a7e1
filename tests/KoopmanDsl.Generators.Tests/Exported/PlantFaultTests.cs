using static KoopmanDsl.ControllerStatus;

namespace KoopmanDsl.Generators.Tests.Exported;

/// <summary>A tracking controller on its true plant, while the plant, its valves or its operator are not as in the log.</summary>
[Collection(nameof(PlantRig))]
public class PlantFaultTests
{
    /// <summary>By this sample each process has come to rest.</summary>
    private const int Fault = 200;

    [SkippableTheory]
    [InlineData("heaters")]
    [InlineData("tanks")]
    [InlineData("reactor")]
    [InlineData("ph")]
    [InlineData("cone")]
    [InlineData("pipe")]
    public void The_way_back_from_manual_is_gentle_for_as_long_as_it_lasts(string name)
    {
        (PlantRig rig, SimulatedProcess process) = (PlantRig.Of(name), SimulatedProcess.Named(name));
        double[] manual = [.. process.Low.Zip(process.High, (low, high) => double.Lerp(low, high, 0.45))], point = process.Points[1];
        Moment[] run = rig.Run(
            new(Fault + 250, _ => point) { Manual = k => k < Fault ? manual : null }, process with { Noise = 0, Quantum = 0 });
        double Move(int k) =>
            manual.Select((_, i) => Math.Abs(run[k].Commands[i] - run[k - 1].Commands[i]) / (process.High[i] - process.Low[i])).Max();

        Assert.InRange(Move(Fault), 0, 0.004);
        Assert.InRange(Enumerable.Range(Fault, 250).Max(Move), 0.01, 0.03);
        Assert.Equal(point[0], run[Fault + 120].Outputs[0], 0.02 * Math.Abs(point[0] - run[Fault].Outputs[0]));
        Assert.Equal((false, true), (run[Fault + 10].IsCertified, run[^1].IsCertified));
    }

    [SkippableFact]
    public void An_unstable_plant_is_held_through_a_handover()
    {
        Moment[] run = PlantRig.Of("pendulum").Run(new(Fault + 300, k => [k < Fault ? 0 : 0.6]) { Manual = k => k == Fault ? [0] : null });

        Assert.All(run, moment => Assert.InRange(moment.Outputs[0], -0.05, 0.63));
        Assert.Equal(0.6, run[^1].Outputs[0], 0.01);
    }

    [SkippableTheory]
    [InlineData("heaters")]
    [InlineData("tanks")]
    [InlineData("ph")]
    [InlineData("cone")]
    public void Ten_more_samples_of_dead_time_are_flagged_within_three_settling_times(string name)
    {
        PlantRig rig = PlantRig.Of(name);
        List<double[]> line = [];
        AssertFlagged(rig, Nudged(rig) with
        {
            Valves = (k, u, _) =>
            {
                line.Insert(0, u);
                return line[k < Fault ? 0 : 10];
            },
        });
    }

    [SkippableTheory]
    [InlineData("ph")]
    [InlineData("pipe")]
    [InlineData("crossed")]
    public void Three_times_the_gain_is_flagged_within_three_settling_times(string name)
    {
        PlantRig rig = PlantRig.Of(name);
        double[] rest = [];
        AssertFlagged(rig, Nudged(rig) with
        {
            Valves = (k, u, _) => k < Fault ? rest = u : [.. u.Zip(rest, (command, before) => before + (3 * (command - before)))],
        });
    }

    [SkippableFact]
    public void A_reading_outside_the_log_is_not_certified()
    {
        // A load drives the pipe beyond its log, while the set point is inside and the input is still free.
        Moment[] run = PlantRig.Of("pipe").Run(new(Fault + 200, _ => [1.7]) { Valves = (k, u, _) => [u[0] + (k < Fault ? 0 : 0.4)] });
        Moment[] outside = [.. run.Where(moment => moment.Outputs[0] > 2.15)];

        Assert.NotEmpty(outside);
        Assert.All(outside, moment => Assert.Equal((OutOfRange, false), (moment.Status & ~AtLimit, moment.IsCertified)));
        Assert.True(run[^1].IsCertified);
    }

    [SkippableTheory]
    [InlineData("tanks", 0.01, 1)]
    [InlineData("tanks", 1, 0.15)]
    [InlineData("pipe", 0.03, 1)]
    public void A_slow_valve_does_not_make_the_loop_cycle_once_the_controller_is_told(string name, double rate, double share)
    {
        (PlantRig rig, SimulatedProcess process) = (PlantRig.Of(name), SimulatedProcess.Named(name));
        double most = rate * (process.High[0] - process.Low[0]), step = process.Points[1][0] - process.Points[0][0];
        Scenario slow = new(700, k => process.Points[k < 100 ? 0 : 1])
        {
            Valves = (_, u, before) => [.. u.Zip(before, (command, at) => at + Math.Clamp(share * (command - at), -most, most))],
        };
        double Swing(Moment[] run) => run[^200..].Max(moment => Math.Abs(moment.Outputs[0] - process.Points[1][0])) / step;
        (Moment[] told, Moment[] untold) = (rig.Run(slow with { IsApplied = true }), rig.Run(slow with { Samples = 450 }));

        Assert.InRange(Swing(told), 0, 0.025);
        Assert.DoesNotContain(told, moment => moment.Status.HasFlag(PlantChanged));
        Assert.True(name == "pipe" || (Swing(untold) > 0.1 && untold[^1].Status.HasFlag(PlantChanged)));
    }

    [SkippableFact]
    public void A_slow_loop_still_moves_a_valve_that_has_steps()
    {
        // Each move of the law is far less than a step, so only what is asked for again can add up to one.
        Moment[] run = PlantRig.Of("crossed").Run(new(1500, _ => [14, 14])
        {
            Valves = (_, u, _) => [.. u.Select(command => Math.Round(command / 0.04) * 0.04)],
            IsApplied = true,
        });

        Assert.All(run[^1].Outputs, level => Assert.Equal(14, level, 0.2));
    }

    [SkippableFact]
    public void A_set_point_that_is_not_finite_holds_the_inputs()
    {
        Moment[] run = PlantRig.Of("cone").Run(new(Fault + 100, k => [k is >= Fault and < Fault + 20 ? double.NaN : 0.5]));

        Assert.All(run[Fault..(Fault + 20)], moment =>
            Assert.Equal((run[Fault - 1].Commands[0], OutOfRange, false), (moment.Commands[0], moment.Status, moment.IsCertified)));
        Assert.True(run[^1].IsCertified);
    }

    /// <summary>A small step of the set points, just after the fault.</summary>
    private static Scenario Nudged(PlantRig rig) => new(
        Fault + Math.Max(3 * rig.Settling, 150),
        k => [.. rig.Process.Points[0].Zip(rig.Process.Points[1], (from, to) => double.Lerp(from, to, k > Fault ? 0.2 : 0))]);

    private static void AssertFlagged(PlantRig rig, Scenario scenario)
    {
        Moment[] run = rig.Run(scenario);

        Assert.InRange(Array.FindIndex(run, moment => moment.Status.HasFlag(PlantChanged)), Fault, Fault + (3 * rig.Settling));
        Assert.True(run[^1].Status.HasFlag(PlantChanged) && !run[^1].IsCertified);
    }
}
