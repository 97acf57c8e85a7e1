using KoopmanDsl.Design.Tracking;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Verification;

namespace KoopmanDsl.Design.Tests;

/// <summary>Rates, limits, preferences and previews, each designed from a log and judged on its simulated plant.</summary>
public class KeptLimitTests
{
    private const double Noise = 0.02;

    private static readonly Signal Heat = new("heat", 0, 100), Cool = new("cool", 0, 100);
    private static readonly Signal Jacket = new("jacket", 0, 70), Batch = new("batch", 0, 70);

    private static readonly Lazy<TrackingController> Limited = new(() => Tune(
        [Heat with { Rate = 4, Prefer = 0, Safe = 0 }, Cool with { Rate = 4, Prefer = 0 }], Jacket with { KeepBelow = 50 }));

    [Fact]
    public void A_limit_holds_on_the_way_to_a_set_point_that_the_plain_law_reaches_by_passing_it()
    {
        Sample[] run = Run(Limited.Value, 400, k => [k < 20 ? 25 : 46]), plain =
            Run(Tune([Heat, Cool], Jacket), 400, k => [k < 20 ? 25 : 46]);

        Assert.InRange(run.Max(at => at.Jacket), 49, 50.05);
        Assert.Equal(46, run[^1].Batch, 0.1);
        Assert.True(plain.Max(at => at.Jacket) > 52, "The limit is never in the way.");
        AssertWithinRates(run);
    }

    [Fact]
    public void A_limit_comes_before_a_set_point_and_lets_go_when_that_returns()
    {
        Sample[] run = Run(Limited.Value, 900, k => [k < 500 ? 58 : 40]);

        Assert.InRange(run.Max(at => at.Jacket), 49, 50.05);
        Assert.InRange(run[499].Batch, 49.3, 50);
        Assert.True(run[499].Status.HasFlag(ControllerStatus.AtLimit) && !run[499].IsCertified);
        Assert.All(run[650..], at => Assert.Equal(40, at.Batch, 0.2));
    }

    [Theory]
    [InlineData(22, 0, 0)]
    [InlineData(34, 30, 0)]
    [InlineData(16, 0, 40)]
    public void Heating_and_cooling_do_not_fight(double setPoint, double heat, double cool)
    {
        Sample[] rest = Run(Limited.Value, 900, _ => [setPoint])[^200..];

        Assert.Equal(setPoint, rest.Average(at => at.Batch), 0.05);
        Assert.Equal(heat, rest.Average(at => at.Inputs[0]), 3.0);
        Assert.Equal(cool, rest.Average(at => at.Inputs[1]), 6.0);
    }

    [Fact]
    public void A_preference_within_reach_is_met_under_the_proof()
    {
        TrackingController controller = Tune([Heat, Cool with { Prefer = 30 }], Jacket);
        Sample[] run = Run(controller, 700, _ => [34]);

        Assert.Equal(30, run[^100..].Average(at => at.Inputs[1]), 0.5);
        Assert.All(run[^100..], at => Assert.True(at.IsCertified));

        // The proof is about the spare input's loop too, so it fails once that pulls the wrong way.
        var law = (TrackingLaw)controller.Result.Law;
        SpareInputs reversed = law.Spare with { Gains = [.. law.Spare.Gains.Select(row => row.Select(gain => -1 * gain).ToArray())] };
        Assert.Null(ProofCheck.Failure(controller.Result.Lifting.ToDeclaration(), law, controller.Result.Proof));
        Assert.NotNull(
            ProofCheck.Failure(controller.Result.Lifting.ToDeclaration(), law with { Spare = reversed }, controller.Result.Proof));
    }

    [Fact]
    public void A_keen_law_does_not_chatter_between_its_limits()
    {
        TrackingController controller =
            Tune([Heat with { Prefer = 0 }, Cool with { Prefer = 0 }], Jacket with { KeepAbove = 20, KeepBelow = 42 });
        Sample[] run = Run(controller, 800, k => [((double[])[34, 44, 25, 40])[k / 200]]);

        Assert.All(run, at => Assert.InRange(at.Jacket, 19.95, 42.05));
        Assert.All(run.Chunk(200), stage =>
            Assert.All(stage[^80..], at => Assert.Equal(stage[^80..].Average(s => s.Jacket), at.Jacket, 1.0)));
        Assert.DoesNotContain(run, at => at.Status.HasFlag(ControllerStatus.PlantChanged));
    }

    [Fact]
    public void Spare_inputs_with_no_preference_draw_a_warning()
    {
        Assert.Contains(Tune([Heat, Cool], Jacket).Warnings, warning => warning.Message.Contains("--prefer cool=0"));
        Assert.DoesNotContain(Limited.Value.Warnings, warning => warning.Message.Contains("Prefer"));
    }

    [Fact]
    public void While_no_limit_is_in_the_way_the_command_is_the_laws()
    {
        TrackingController wide = Tune([Heat with { Rate = 90 }, Cool], Jacket with { KeepBelow = 65 });
        TrackingController bare = new(wide.Result with { Law = (TrackingLaw)wide.Result.Law with { Layer = null } });
        Sample[] run = Run(wide, 200, k => [k < 50 ? 34.5 : 34.7]);

        Assert.DoesNotContain(run, at => at.Status.HasFlag(ControllerStatus.AtLimit));
        Assert.Equal(Run(bare, 200, k => [k < 50 ? 34.5 : 34.7]).Select(at => at.Inputs), run.Select(at => at.Inputs));
    }

    [Fact]
    public void The_model_keeps_the_limit_through_a_gap_and_the_inputs_go_safe_at_their_rates()
    {
        Sample[] run = Run(Limited.Value, 900, _ => [58], isLost: k => k is (>= 8 and < 20) or >= 400);

        Assert.InRange(run.Max(at => at.Jacket), 49, 50.2);
        Assert.Equal((0, true), (run[^1].Inputs[0], run[^1].Status.HasFlag(ControllerStatus.Safe)));
        AssertWithinRates(run);
    }

    [Fact]
    public void From_manual_beyond_the_limit_the_output_is_brought_back()
    {
        Sample[] run = Run(Limited.Value, 500, _ => [58], manual: k => k < 200 ? [100, 10] : null);

        Assert.True(run[199].Jacket > 58);
        Assert.All(run[240..], at => Assert.InRange(at.Jacket, 40, 50.1));
        AssertWithinRates(run[199..]);
    }

    [Fact]
    public void An_actuator_that_is_slower_than_declared_and_says_so_still_gets_there()
    {
        Sample[] run = Run(Limited.Value, 600, k => [k < 300 ? 58 : 46], slowest: 2);

        // It brakes more slowly than the prediction has it, so the first approach may pass the limit a little.
        Assert.InRange(run.Max(at => at.Jacket), 49, 50.5);
        Assert.All(run[100..300], at => Assert.InRange(at.Jacket, 49, 50.05));
        Assert.Equal(46, run[^1].Batch, 0.1);
    }

    [Fact]
    public void A_preview_follows_a_ramp_far_more_closely_and_changes_nothing_where_it_is_not_given()
    {
        static double Profile(int k) => 34.5 + (0.05 * Math.Clamp(k - 60, 0, 160));
        static double Error(Sample[] run) => run.Select((at, k) => Math.Abs(at.Batch - Profile(k))).Average();
        TrackingController led = Tune([Heat, Cool], Jacket, preview: 20);
        Sample[] ahead = Run(led, 300, k => [.. Enumerable.Range(k, 21).Select(Profile)]), blind = Run(led, 300, k => [Profile(k)]);

        Assert.InRange(Error(ahead), 0, Error(blind) / 3);
        Assert.False(ahead[50].IsCertified);
        Assert.Equal(Run(Tune([Heat, Cool], Jacket), 300, k => [Profile(k)]).Select(at => at.Inputs), blind.Select(at => at.Inputs));
        Assert.Throws<ArgumentException>(() => led.Step([30, 30], [30, 30], new double[2]));
    }

    [Fact]
    public void A_PID_keeps_its_rate_and_settles()
    {
        LiftingSpec lifting = Tuned.Lag.Lifting();
        TrackingController pid =
            ControllerDesign.Tune(new PidSpec(lifting with { Inputs = [lifting.Inputs[0] with { Rate = 0.05 }] }), Tuned.Lag.Experiment(1));
        (double u, double y, int slewed) = (0, 0, 0);
        for (int k = 0; k < 300; k++)
        {
            double command = pid.Step(0.6, y);
            Assert.InRange(Math.Abs(command - u), 0, 0.05);
            (u, y) = (command, command + ((y - command) * Math.Exp(-1 / 9.5)));
            slewed += pid.Status.HasFlag(ControllerStatus.AtLimit) ? 1 : 0;
        }

        Assert.InRange(slewed, 10, 60);
        Assert.Equal(0.6, y, 1e-3);
    }

    [Fact]
    public void What_cannot_be_honoured_is_refused_with_its_cure()
    {
        static string Refusal(Action design) => Assert.Throws<KoopmanException>(design).Message;
        LiftingSpec limited = new([Heat], [Batch with { KeepBelow = 50 }]) { Automatic = true };

        Assert.Contains("a PID design cannot honour", Refusal(() => ControllerDesign.Tune(new PidSpec(limited), Log())));
        Assert.Contains("leaves part of the output's range", Refusal(() => Tune([Heat, Cool], Jacket with { KeepAbove = 70 })));
        Assert.Contains("none is free to rest", Refusal(() => Tune([Heat with { Prefer = 0 }], Jacket)));
        Assert.Contains("from 0 to 255 samples", Refusal(() => Tune([Heat, Cool], Jacket, preview: 256)));
        Assert.Contains(
            "8 inputs", Refusal(() => Tune([.. Enumerable.Range(0, 9).Select(i => Heat with { Name = $"u{i}", Rate = 1 })], Jacket)));
        Assert.Contains("too long for the law", Refusal(() => Tune([Heat with { DeadTime = 300 }], Jacket)));
        Assert.Contains("its noise allows", Refusal(() => Tune([Heat, Cool], Jacket with { KeepAbove = 40, KeepBelow = 40.01 })));
    }

    private static void AssertWithinRates(Sample[] run) => Assert.All(
        run.Zip(run.Skip(1)).SelectMany(pair => pair.First.Inputs.Zip(pair.Second.Inputs)),
        u => Assert.True(Math.Abs(u.Second - u.First) <= 4 && u.Second is >= 0 and <= 100, $"{u.First} is followed by {u.Second}."));

    private static TrackingController Tune(Signal[] inputs, Signal jacket, int preview = 0) => ControllerDesign.Tune(
        new TrackingSpec(new(inputs, [jacket, Batch]) { Delay = 2, Pole = 0.5 }) { Controlled = ["batch"], Preview = preview }, Log());

    private static DataSet Log()
    {
        (Vessel vessel, Random random, double[] u) = (new(), new(1), [50, 50]);
        List<double> inputs = [], outputs = [];
        for (int k = 0; k < 1500; k++)
        {
            u = [.. u.Select(held => random.Next(25) == 0 ? 100 * random.NextDouble() : held)];
            inputs.AddRange(u);
            outputs.AddRange(vessel.Read());
            vessel.Apply(u);
        }

        return DataSet.FromEpisodes(2, 2, [new(inputs.ToArray(), outputs.ToArray())]);
    }

    private static Sample[] Run(
        TrackingController controller,
        int samples,
        Func<int, double[]> setPoints,
        Func<int, bool> isLost = null,
        Func<int, double[]> manual = null,
        double slowest = double.PositiveInfinity)
    {
        (Vessel vessel, double[] before) = (new(), [50, 50]);
        controller.Reset();
        return [.. Enumerable.Range(0, samples).Select(k =>
        {
            double[] readings = isLost?.Invoke(k) == true ? [double.NaN, double.NaN] : vessel.Read(), u = manual?.Invoke(k);
            if (u is not null)
            {
                controller.Record(u, readings);
            }
            else
            {
                controller.Step(setPoints(k), readings, u = new double[2]);
                u = [.. u.Zip(before, (command, held) => Math.Clamp(command, held - slowest, held + slowest))];
                controller.Applied(u);
            }

            Sample sample = new(before = u, vessel.Jacket, vessel.Batch, controller.Status, controller.IsCertified);
            vessel.Apply(u);
            return sample;
        })];
    }

    private sealed record Sample(double[] Inputs, double Jacket, double Batch, ControllerStatus Status, bool IsCertified);

    /// <summary>A jacket that rests at 22 + 0.4·heat − 0.15·cool, and a batch that follows it.</summary>
    private sealed class Vessel
    {
        private readonly Random _random = new(2);

        public double Jacket { get; private set; } = 34.5;

        public double Batch { get; private set; } = 34.5;

        public double[] Read() => [Jacket + (Noise * ((2 * _random.NextDouble()) - 1)), Batch + (Noise * ((2 * _random.NextDouble()) - 1))];

        public void Apply(double[] u) =>
            (Jacket, Batch) = (Jacket + ((22 + (0.4 * u[0]) - (0.15 * u[1]) - Jacket) / 6), Batch + ((Jacket - Batch) / 25));
    }
}
