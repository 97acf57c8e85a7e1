using System.Globalization;
using System.Text.RegularExpressions;
using KoopmanDsl.Design;
using KoopmanDsl.Design.Tracking;

namespace KoopmanDsl.Compiled.Tests;

/// <summary>A simulated lag with a curved actuator, two samples of dead time and a measured load.</summary>
[KoopmanSystem(SampleTime = 0.5)]
[State("x", -1, 1), Input("valve", -1, 1, DeadTime = 2), Disturbance("load", -0.5, 0.5), Output("flow", -2, 2)]
internal static partial class Pipe
{
    [Transition]
    static double Next(double x, double valve, double load) =>
        (0.8 * x) + (0.2 * valve) + (0.02 * valve * valve) + (0.1 * load);

    [Measurement] static double Sense(double x) => x;
}

[Lifting(typeof(Pipe), Delay = 2, Degree = 2, Pole = 0.3), SimulatedData(Episodes = 4, Seed = 1, Noise = 0.002)]
internal static partial class PipeModel;

[TrackingDesign(typeof(PipeModel))]
internal partial struct PipeServo;

[PidDesign(typeof(PipeModel))]
internal partial struct PipePid;

public class CompiledTrackingTests
{
    [Fact]
    public void The_lifting_alone_predicts_the_true_plant_in_free_run()
    {
        (Random random, TruePipe plant) = (new(1), new());
        double[] inputs = [.. Enumerable.Range(0, 400).Select(k => (random.NextDouble() - 0.5) * (k % 2 == 0 ? 2 : 1))];
        double[] truth = [.. inputs.Chunk(2).Select(u => (plant.Flow, plant.Apply(u[0], u[1])).Flow)];
        double[] xi = new double[PipeModel.WindowSize], predicted = new double[truth.Length];

        PipeModel.Rest(xi, [0, 0], [0]);

        Assert.Equal(truth.Length, PipeModel.Simulate(xi, inputs, predicted));
        Assert.All(truth.Zip(predicted), pair => Assert.Equal(pair.First, pair.Second, 0.02));
    }

    [Fact]
    public void The_generated_loop_and_one_that_is_designed_again_both_remove_the_offset()
    {
        var servo = new PipeServo();
        TrackingController fresh = ControllerDesign.Redesign(PipeServo.Constraints, NewLog());

        Assert.Equal(0.2, Settle((readings, u) => servo.Step([0.2], readings, u)), 1e-4);
        Assert.Equal(0.2, Settle((readings, u) => fresh.Step([0.2], readings, u)), 1e-4);
        Assert.True(servo.IsCertified && fresh.IsCertified && fresh.Certificate.IsVerified && PipeServo.Certificate.IsVerified);
    }

    [Fact]
    public void A_generated_PID_and_one_that_is_designed_again_are_the_loops_of_their_printed_settings()
    {
        var pid = new PipePid();
        TrackingController fresh = ControllerDesign.Redesign(PipePid.Constraints, NewLog());

        AssertIsTextbook(PipePid.Certificate, (setPoint, readings, u) => pid.Step(setPoint, readings, u));
        AssertIsTextbook(fresh.Certificate, (setPoint, readings, u) => fresh.Step(setPoint, readings, u));
        Assert.True(pid.IsCertified && fresh.IsCertified && fresh.Certificate.IsVerified && PipePid.Certificate.IsVerified);
    }

    [Fact]
    public void A_regulator_and_a_surrogate_say_that_they_cannot_use_the_lifting()
    {
        DataSet data = DataSet.FromEpisodes(2, 1, [new(new double[200], new double[100])]);

        Assert.All<Action>(
            [
                () => ControllerDesign.Run(new(PipeModel.Spec), data),
                () => ControllerDesign.Lqr(PipeModel.Spec, data),
                () => Surrogate.Fit(PipeModel.Spec, data),
            ],
            design => Assert.Contains("cannot use a lifting with a Pole", Assert.Throws<KoopmanException>(design).Message));
    }

    private static DataSet NewLog()
    {
        (Random random, TruePipe logged) = (new(2), new());
        double[] inputs = [.. Enumerable.Range(0, 3000).Select(k => (random.NextDouble() - 0.5) * (k % 2 == 0 ? 2 : 1))];
        double[] outputs =
            [.. inputs.Chunk(2).Select(u => (Read: logged.Flow + (0.004 * (random.NextDouble() - 0.5)), logged.Apply(u[0], u[1])).Read)];
        return DataSet.FromEpisodes(2, 1, [new(inputs, outputs)]);
    }

    private static void AssertIsTextbook(Certificate certificate, Action<double[], double[], double[]> step)
    {
        double Setting(string name) => Regex.Match(certificate.ToString(), $@"\b{name}\s+=\s+([\d.]*\d)") is { Success: true } found
            ? double.Parse(found.Groups[1].Value, CultureInfo.InvariantCulture)
            : 0;
        Func<double, double, double> textbook =
            new TextbookPid(Setting("Kp"), Setting("Ti"), Setting("Td"), Setting("Tf"), Setting("b")).Start(0.5, -1, 1, 0, 0);
        step([0], [0, 0.3], [0]);

        double flow = Settle((readings, u) =>
        {
            step([0.2], readings, u);
            Assert.Equal(textbook(0.2, readings[0]), u[0], 1e-9);
        });

        Assert.Equal(0.2, flow, 1e-4);
    }

    /// <summary>The flow after a long run under a measured load, and a leak that is not measured.</summary>
    private static double Settle(Action<double[], double[]> step)
    {
        (TruePipe plant, double[] u) = (new(), [0]);
        for (int k = 0; k < 400; k++)
        {
            step([plant.Flow, 0.3], u);
            plant.Apply(u[0] - 0.1, 0.3);
        }

        return plant.Flow;
    }

    private sealed class TruePipe
    {
        private readonly Queue<double> _line = new([0, 0]);
        private readonly double[] _state = [0];

        public double Flow => _state[0];

        public double Apply(double valve, double load)
        {
            _line.Enqueue(valve);
            Pipe.Step(_state, [_line.Dequeue(), load]);
            return Flow;
        }
    }
}
