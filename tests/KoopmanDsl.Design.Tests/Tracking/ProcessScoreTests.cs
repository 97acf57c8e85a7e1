using KoopmanDsl.Design.Tracking;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Verification.Tracking;

namespace KoopmanDsl.Design.Tests;

/// <summary>From a log and the inputs' limits alone to a controller, which is judged on the true equations.</summary>
public class ProcessScoreTests
{
    public static TheoryData<string> Names => [.. SimulatedProcess.All.Select(process => process.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void Each_process_meets_its_mark_and_the_limits(string name)
    {
        (SimulatedProcess process, TrackingDesign design) = (SimulatedProcess.Named(name), Tuned.Of(name));

        Assert.InRange(design.AssertSettles(process).Mean, 0, process.Mark);
        Assert.InRange(design.Figures.PeakSensitivity, 1, 1.605);
        Assert.InRange(design.Figures.InputNoise, 0, 0.0202);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_healthy_programme_raises_no_alarm_and_gets_the_plain_law_s_commands(string name) => AssertHealthy(name, seed: 1);

    [Fact]
    public void Nor_does_a_slow_loop_whose_error_changes_sides_twice_at_the_start_of_a_step() => AssertHealthy("crossed", seed: 3);

    private static void AssertHealthy(string name, int seed)
    {
        (SimulatedProcess process, TrackingDesign design) = (SimulatedProcess.Named(name), Tuned.Of(name, seed));
        TrackingSpec spec = new(process.Lifting()) { SampleTime = process.SampleTime };
        LoopProgram program = design.RunningLaw(spec).Lower(spec.Lifting.ToDeclaration(), isGuaranteed: true);
        LoopMachine<double> machine = new(program, new FloatingPoint());
        const ControllerStatus Alarms = ControllerStatus.LostReading | ControllerStatus.PlantChanged | ControllerStatus.FrozenReading;

        ProcessScore score = process.Score((setPoints, readings) =>
        {
            double[] u = machine.Run(program.Step, [.. setPoints, .. readings]);
            Assert.Equal(ControllerStatus.None, (ControllerStatus)machine.Flags(program.Status) & Alarms);
            return u;
        });

        Assert.Equal(process.Score(new TrackingStepper(design.RunningLaw(spec)).Step).Mean, score.Mean, 1e-6);
    }

    [Fact]
    public void The_error_is_well_below_that_of_the_best_PI() => Assert.InRange(
        Math.Exp(SimulatedProcess.All.Where(p => p.BestPi is not null)
            .Average(p => Math.Log(Tuned.Of(p.Name).ScoreOn(p).Mean / p.BestPi!.Value))),
        0,
        0.55);

    [Fact]
    public void The_error_is_well_below_that_of_the_best_PID() =>
        Assert.InRange(Math.Exp(SimulatedProcess.All.Average(p => Math.Log(Tuned.Of(p.Name).ScoreOn(p).Mean / p.BestPid))), 0, 0.85);

    [Theory]
    [MemberData(nameof(Names))]
    public void The_proof_outlasts_single_precision(string name) =>
        Assert.Null(Record.Exception(() => TrackingCheck.Run(Tuned.Of(name).Law.Rounded(x => (float)x), Tuned.Of(name).Proof)));

    [Theory]
    [InlineData("tanks", 100)]
    [InlineData("heaters", 300)]
    [InlineData("ph", 13)]
    [InlineData("cone", 3)]
    [InlineData("pipe", 5)]
    [InlineData("pipe", 1e30)]
    public void An_input_leaves_its_limit_as_soon_as_an_unreachable_set_point_is_withdrawn(string name, double unreachable)
    {
        SimulatedProcess process = SimulatedProcess.Named(name);
        (TrackingStepper servo, SimulatedProcess.Plant plant) = (new(Tuned.Of(name).Law), process.Started(new(5)));
        double[][] Run(double[] setPoints, int samples) => [.. Enumerable.Range(0, samples).Select(_ =>
        {
            double[] u = servo.Step(setPoints, plant.Sense());
            plant.Apply(u);
            return u;
        })];

        Run(process.Points[0], 100);
        Assert.All(Run([.. process.Points[0].Select(_ => unreachable)], 600)[^50..], u => Assert.Equal(process.High, u));
        Assert.False(servo.IsCertified);
        Assert.All(Run(process.Points[0], 3)[^1].Zip(process.High), input => Assert.True(input.First < input.Second));
    }

    [Theory]
    [InlineData("tanks", 1)]
    [InlineData("reactor", 1)]
    [InlineData("ph", 1)]
    [InlineData("pipe", 30)]
    public void A_switch_from_manual_is_bumpless_on_a_noisy_sensor(string name, int records)
    {
        SimulatedProcess process = SimulatedProcess.Named(name);
        (TrackingStepper servo, SimulatedProcess.Plant plant) = (new(Tuned.Of(name).Law), process.Started(new(5)));
        double[] manual = [.. process.Low.Zip(process.High, (low, high) => low + (0.4 * (high - low)))];
        for (int k = 0; k < 600; k++)
        {
            plant.Apply(manual);
        }

        for (int trial = 0; trial < 20; trial++)
        {
            servo.Reset();
            for (int k = 0; k < records; k++)
            {
                servo.Record(manual, plant.Sense());
            }

            double[] u = servo.Step([.. plant.Output.Select(y => y + (2 * process.Noise))], plant.Sense());
            Assert.All(
                u.Index(),
                input => Assert.Equal(manual[input.Index], input.Item, 0.01 * (process.High[input.Index] - process.Low[input.Index])));
        }
    }

    [Theory]
    [InlineData("tanks")]
    [InlineData("reactor")]
    [InlineData("cone")]
    public void Noise_alone_seldom_breaks_the_conditions_of_the_proof(string name)
    {
        (SimulatedProcess process, TrackingLaw law, List<bool> certified) = (SimulatedProcess.Named(name), Tuned.Of(name).Law, []);
        double[][] covered =
            [.. process.Points.Where(point => point.Zip(law.Tracked, (r, range) => r > range.Min && r < range.Max).All(x => x))];
        TrackingStepper servo = new(law);
        (process with { Points = covered }).Programme((setPoints, readings) =>
        {
            double[] u = servo.Step(setPoints, readings);
            certified.Add(servo.IsCertified);
            return u;
        });

        Assert.InRange(certified.Chunk(process.Dwell).SelectMany(stage => stage[^20..]).Average(holds => holds ? 1 : 0), 0.95, 1);
        Assert.Contains(false, certified);
        Assert.InRange(covered.Length, process.Points.Length - 1, process.Points.Length);
    }
}
