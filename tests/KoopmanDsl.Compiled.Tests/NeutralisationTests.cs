using Neutralisation;

namespace KoopmanDsl.Compiled.Tests;

/// <summary>The sample's controllers, on a simulation of the true process that shares no code with the sample's own.</summary>
public sealed class NeutralisationTests
{
    private static readonly SimulatedProcess Process = SimulatedProcess.Named("ph");

    [Fact]
    public void The_generated_controller_meets_its_marks()
    {
        ProcessScore score = Score(new Servo().Step);

        Assert.True(Servo.Certificate.IsVerified);
        Assert.InRange(score.Mean, 0, Process.Mark);
        Assert.InRange(score.Settled, 0, 1);
        Assert.InRange(score.InputNoise, 0, 3.2);
    }

    [Fact]
    public void Its_rival_is_the_best_PID() =>
        Assert.Equal(Process.BestPid, Score(new PidController().Step).Mean, 0.02);

    private static ProcessScore Score(Func<double, double, double> step) => Process.Score((setPoint, y) => [step(setPoint[0], y[0])]);
}
