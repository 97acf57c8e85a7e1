using KoopmanDsl.Model.Designs.Tracking;

namespace KoopmanDsl.Design.Tests.Tracking;

/// <summary>Jobs with limits, each from a simulated log to a score on its true plant. The benchmark <c>jobs</c> has them all.</summary>
public class LimitedJobTests
{
    /// <summary>A lag with a dead time, whose valve takes 200 samples to cross its range.</summary>
    private static readonly LimitedJob SlowValve = new("valve", LimitedJob.Paths([[(2, 15, 5), (2, 15, 0)]], 1, [50, 0], [50]), [50])
    {
        SampleTime = 1,
        Inputs = [new("valve", 0, 100) { Rate = 0.5 }],
        Outputs = [new("flow", -50, 150)],
        Noise = [0.1],
        Steps = (1500, 10, 120, 0.6),
        Points = LimitedJob.Stages(250, [50], [90], [90], [20], [22]),
        Upsets = [[0], [0], [8], [8], [0]],
        Spans = (70, 70),
    };

    [Theory]
    [InlineData("surge")]
    [InlineData("batch")]
    [InlineData("axis")]
    public void A_job_meets_its_marks(string name)
    {
        LimitedJob job = LimitedJob.All.Single(each => each.Name == name);
        JobSample[] run = job.Programme(job.Tune(seed: 1));

        Assert.True(job.Score(run).IsWithin(job.Mark), $"{job.Score(run)} is beyond {job.Mark}.");
        Assert.True(job.KeepsInputs(run));
    }

    [Fact]
    public void A_slow_valve_arrives_without_overshoot_and_then_rests_under_the_proof()
    {
        (TrackingController servo, List<bool> isCertified) = (SlowValve.Tune(seed: 1), []);
        JobSample[] run = SlowValve.Programme((setPoints, readings) =>
        {
            double u = servo.Step(setPoints[0], readings[0]);
            isCertified.Add(servo.IsCertified);
            return [u];
        });

        Assert.True(SlowValve.KeepsInputs(run));
        Assert.InRange(run[250..500].Max(at => at.Outputs[0]), 90, 92);
        Assert.InRange(run[750..1000].Min(at => at.Outputs[0]), 18, 20);
        Assert.All(run.Chunk(250).SelectMany(stage => stage[^100..]), at => Assert.Equal(at.SetPoints[0], at.Outputs[0], 0.5));
        Assert.InRange(isCertified.Chunk(250).SelectMany(stage => stage[^100..]).Count(step => step), 400, 500);
    }

    [Fact]
    public void A_limit_and_a_rate_are_kept_through_a_learned_curve()
    {
        static double[] Probe(double[] x) => [7 + (2.5 * Math.Tanh(2 * x[0])) + (0.6 * x[0])];
        LimitedJob acid = new("acid", LimitedJob.Flowing((x, u) => [(u[0] + u[1] - x[0]) / 10], [0], Probe, 1, 1, delay: 2), [7])
        {
            SampleTime = 1,
            Inputs = [new("base", -1, 1) { Rate = 0.1 }],
            Outputs = [new("ph", 3, 11) { KeepAbove = 5, KeepBelow = 9.4 }],
            Noise = [0.01],
            Steps = (2000, 5, 50, 1),
            Points = LimitedJob.Stages(150, [7], [9], [9.8], [6], [4.5], [7]),
            Upsets = [[0]],
            Spans = (5, 5),
        };
        TrackingController servo = acid.Tune(seed: 1);
        JobSample[] run = acid.Programme(servo);

        Assert.NotNull(((TrackingLaw)servo.Result.Law).Window.Signals[^1].Curve);
        Assert.True(acid.KeepsInputs(run));
        Assert.Equal(0, acid.Score(run).Excess);
        Assert.All(run.Chunk(150), stage => Assert.Equal(Math.Clamp(stage[^1].SetPoints[0], 5, 9.4), stage[^1].Outputs[0], 0.15));
    }

    [Fact]
    public void A_heater_and_a_cooler_with_preferences_both_rest_near_zero()
    {
        LiftingSpec lifting = new([new("heat", 0, 100), new("cool", 0, 100)], [new("temp", 0, 70)]) { Automatic = true };
        var data = DataSet.FromLog(new("heat-cool-pair.csv", ["heat", "cool"], ["temp"]) { BaseFolder = Repository.Reference("cases") });
        TrackingController Tune(LiftingSpec signals) => ControllerDesign.Tune(new(signals) { SampleTime = 2 }, data);
        TrackingController servo = Tune(lifting with { Inputs = [.. lifting.Inputs.Select(input => input with { Prefer = 0 })] });
        (double[] u, double temp) = ([50, 50], 34.5);
        for (int k = 0; k < 1500; k++)
        {
            servo.Step([22], [temp], u);
            temp += (22 + (0.4 * u[0]) - (0.15 * u[1]) - temp) / 30;
        }

        Assert.Equal(22, temp, 0.05);
        Assert.All(u, command => Assert.InRange(command, 0, 2));
        Assert.Empty(servo.Warnings);
        Assert.Contains("working against each other", Assert.Single(Tune(lifting).Warnings).Message);
    }
}
