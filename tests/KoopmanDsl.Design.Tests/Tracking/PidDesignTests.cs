using System.Text.RegularExpressions;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Verification.Tracking;

namespace KoopmanDsl.Design.Tests;

/// <summary>PID designs from a log alone, on the true plants.</summary>
public class PidDesignTests
{
    [Theory]
    [InlineData("P1 T=1")]
    [InlineData("P4 n=4")]
    [InlineData("P6 L=0.1")]
    public void The_loop_is_near_the_best_PID_and_is_that_of_its_settings(string name)
    {
        BatchProcess process = BatchProcess.Named(name);
        TrackingController servo = ControllerDesign.Tune(new PidSpec(BatchProcess.Lifting), process.Experiment(1));
        PidLoop loop = Assert.Single(LawOf(servo).Pid);
        Func<double, double, double> textbook =
            new TextbookPid(loop.Kp, loop.Ti, loop.Td, loop.FilterTime, loop.SetPointWeight).Start(1, -1, 1, 0, 0);
        servo.Step(0, 0);

        (double setPoints, double loads) = process.Score((r, y) =>
        {
            double u = servo.Step(r, y);
            Assert.Equal(textbook(r, y), u, 1e-9);
            return u;
        });

        Assert.InRange((setPoints + loads) / (process.BestPid.SetPoints + process.BestPid.Loads), 0.8, 1.1);
        Assert.Contains(
            FormattableString.Invariant($"u holds y with Kp = {loop.Kp}, Ti = {loop.Ti}"),
            Regex.Replace(servo.Certificate.ToString(), @"\s+", " "));
    }

    [Theory]
    [InlineData("crossed", 1)]
    [InlineData("ph", 0)]
    public void Constant_gains_are_paired_and_proven_over_a_nonlinear_plants_range(string name, int firstInput)
    {
        SimulatedProcess process = SimulatedProcess.Named(name);
        TrackingController servo =
            ControllerDesign.Tune(new PidSpec(process.Lifting()) { SampleTime = process.SampleTime }, process.Experiment(1));
        TrackingLaw law = LawOf(servo);

        Assert.Equal(firstInput, law.Pid[0].Input);
        Assert.All(law.Window.Signals, signal => Assert.Null(signal.Curve));
        Assert.NotEmpty(law.Schedule);
        Assert.InRange(process.Score(new TrackingStepper(law).Step).Mean, 0, 1.25 * process.BestPid);
        TrackingCheck.Run(law.Rounded(x => (float)x), (TrackingProof)servo.Result.Proof);
    }

    [Theory]
    [InlineData("ph", true)]
    [InlineData("cone", false)]
    public void The_rival_of_a_law_for_a_nonlinear_plant_is_near_the_true_plants_best_PID(string name, bool hasCurve)
    {
        (SimulatedProcess process, PidLoop loop) = (SimulatedProcess.Named(name), Assert.Single(Tuned.Of(name).BestPid));
        (double low, double high) = (process.Low[0], process.High[0]);
        Func<double, double, double> textbook = new TextbookPid(loop.Kp, loop.Ti, loop.Td, loop.FilterTime, loop.SetPointWeight)
            .Start(process.SampleTime, low, high, input: (low + high) / 2, reading: process.Points[0][0]);

        Assert.Equal(hasCurve, Tuned.Of(name).Law.Window.Signals[1].Curve is not null);
        Assert.InRange(process.Score((r, y) => [textbook(r[0], y[0])]).Mean, 0, 1.1 * process.BestPid);
    }

    [Fact]
    public void A_PI_has_no_derivative_and_a_settling_time_makes_it_gentler()
    {
        PidSpec spec = new(Tuned.Lag.Lifting()) { NoDerivative = true };
        PidLoop Loop(PidSpec asked) => LawOf(ControllerDesign.Tune(asked, Tuned.Lag.Experiment(1))).Pid[0];
        (PidLoop quick, PidLoop gentle) = (Loop(spec), Loop(spec with { SettlingTime = 100 }));
        Func<double, double, double> control = new TextbookPid(gentle.Kp, gentle.Ti, 0, 0, gentle.SetPointWeight).Start(1, -1, 1, 0, 0);
        double y = 0;
        double[] outputs = [.. Enumerable.Range(0, 300).Select(_ => y = (0.9 * y) + (0.1 * control(0.1, y)))];

        Assert.Equal((0, 0), (quick.Td, gentle.Td));
        Assert.InRange(gentle.Kp, 0, quick.Kp / 4);
        Assert.InRange(Array.FindLastIndex(outputs, output => Math.Abs(output - 0.1) > 0.002), 50, 100);
    }

    [Fact]
    public void A_plant_that_no_PI_can_hold_is_refused_with_the_cure()
    {
        SimulatedProcess mass = SimulatedProcess.Named("pendulum") with { Flow = (x, u) => [x[1], (9.81 * x[0]) + u[0]], Rows = 1500 };
        PidSpec spec = new(mass.Lifting() with { Automatic = false, Delay = 4, Degree = 1, Pole = 0.8 }) { NoDerivative = true };

        Assert.Contains("use --pid", Assert.Throws<KoopmanException>(() => ControllerDesign.Tune(spec, mass.Experiment(1))).Message);
    }

    private static TrackingLaw LawOf(TrackingController servo) => (TrackingLaw)servo.Result.Law;
}
