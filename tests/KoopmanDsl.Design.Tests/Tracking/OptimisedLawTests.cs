using KoopmanDsl.Optimization.Fitting;
using KoopmanDsl.Optimization.Matrices;

namespace KoopmanDsl.Design.Tests;

/// <summary>Optimised gains, from a log alone, against the best PID of the true plant.</summary>
public class OptimisedLawTests
{
    /// <summary>One process of each kind on which the gains of a quadratic cost lose to a PID after loads.</summary>
    [Theory]
    [InlineData("P1 T=0.02")]
    [InlineData("P1 T=1")]
    [InlineData("P2 T=8")]
    [InlineData("P6 L=0.1")]
    [InlineData("P7 T=1 L=0.9")]
    public void The_law_beats_the_best_PID_and_bears_a_wrong_dead_time(string name)
    {
        BatchProcess process = BatchProcess.Named(name);
        TrackingController servo = ControllerDesign.Tune(new TrackingSpec(BatchProcess.Lifting), process.Experiment(1));
        double Sensitivity(double stretch)
        {
            servo.Reset();
            return (process with { Stretch = stretch }).Sensitivity(servo.Step);
        }

        (double setPoints, double loads) = process.Score(servo.Step);

        Assert.InRange(loads / process.BestPid.Loads, 0, 1);
        Assert.InRange((setPoints + loads) / (process.BestPid.SetPoints + process.BestPid.Loads), 0, 0.95);
        Assert.InRange(Sensitivity(1), 1, 1.7);
        Assert.All([0.9, 1.1], stretch => Assert.InRange(Sensitivity(stretch), 1, 4));
    }

    [Theory]
    [InlineData(1.2, 1, "MaxSensitivity")]
    [InlineData(4, 0.0005, "InputNoise")]
    public void The_certificate_names_the_limit_that_holds_the_law_back(double peak, double noise, string argument)
    {
        SimulatedProcess pipe = SimulatedProcess.Named("pipe");
        TrackingSpec spec = new(pipe.Lifting()) { MaxSensitivity = peak, InputNoise = noise };
        string text = ControllerDesign.Tune(spec, pipe.Experiment(1)).Certificate.ToString();

        Assert.All(["MaxSensitivity", "InputNoise"], name => Assert.Equal(name == argument, text.Contains($"a higher {name}")));
    }

    /// <summary>Three lags and a quiet sensor. The sampled plant has a zero near −1, which a law can cancel by ringing.</summary>
    [Theory]
    [InlineData(200362)]
    [InlineData(200072)]
    public void An_input_does_not_swing_from_sample_to_sample_after_a_step(int seed)
    {
        RandomCase sample = new(seed);
        (TrackingController servo, RandomPlant.Run plant) = (TrackingJudge.Design(sample), sample.Plant.Start(null, 0));
        double[] inputs = new double[40];
        for (int k = 0; k < inputs.Length; k++)
        {
            plant.Apply(inputs[k] = servo.Step(sample.Plant.StaticOutput(0.3), plant.Read()));
        }

        double[] moves = [.. inputs.Zip(inputs.Skip(1), (now, next) => next - now)];
        Assert.InRange(moves.Zip(moves.Skip(1)).Count(pair => pair.First * pair.Second < -0.01), 0, 4);
    }

    /// <summary>The nearest point to (2, 1) with x + y ≤ 1 is (1, 0).</summary>
    [Fact]
    public void A_stiff_penalty_gives_the_constrained_minimum() => Assert.Equal(
        [1, 0],
        new PenalisedQuadratic([-2, -1], Linear.Identity(2), [[1, 1], [0, -1]], [-1, -5], 1e8).Minimise(),
        (a, b) => Math.Abs(a - b) < 1e-6);
}
