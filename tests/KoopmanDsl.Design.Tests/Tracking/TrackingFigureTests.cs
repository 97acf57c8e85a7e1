using System.Numerics;
using KoopmanDsl.Design.Tracking;
using MathNet.Numerics.Statistics;
using static KoopmanDsl.Design.Tests.Tuned;

namespace KoopmanDsl.Design.Tests;

/// <summary>The figures of a certificate, held against what the loop does on the true plant.</summary>
public class TrackingFigureTests
{
    private static readonly SimulatedProcess Pipe = SimulatedProcess.Named("pipe"), Quiet = Pipe with { Noise = 0 };

    [Fact]
    public void A_small_step_settles_and_overshoots_as_stated()
    {
        // The figures are those of the model, which a log without noise makes the true plant's.
        TrackingDesign design = Of(Quiet);
        double[] y = [.. Run(design, Quiet, k => k == 0 ? 0 : 0.001, 400).Skip(1).Select(row => row.Y / 0.001)];

        Assert.Equal(design.Figures.Overshoot, y.Max() - 1, 0.002);
        Assert.Equal(design.Figures.SettlingTime, Array.FindLastIndex(y, value => Math.Abs(value - 1) > 0.02) + 1, 1.0);
    }

    [Fact]
    public void The_input_noise_is_as_stated()
    {
        double[] u = [.. Run(Of("pipe"), Pipe, _ => 0, 4000).Select(row => row.U)];
        double moves = u.Zip(u.Skip(1), (before, now) => now - before).RootMeanSquare() / Math.Sqrt(2);

        Assert.Equal(Of("pipe").Figures.InputNoise, Math.Max(u.StandardDeviation(), moves) / 2, 0.003);
    }

    [Theory]
    [InlineData(0.9, false)]
    [InlineData(1.1, true)]
    public void The_loop_goes_unstable_at_its_gain_margin(double share, bool grows)
    {
        double gain = share * Of("pipe").Figures.GainMargin;
        double[] y =
            [.. Run(Of("pipe"), Quiet with { Read = x => [gain * x[0]] }, k => k == 1 ? 1e-4 : 0, 1500).Select(row => Math.Abs(row.Y))];

        Assert.Equal(grows, y[1200..].Max() > y[300..600].Max());
    }

    [Fact]
    public void The_sensitivity_is_that_of_the_true_loop_and_lies_in_its_band()
    {
        // A small pulse on the reading comes back as the impulse response of S.
        (TrackingDesign design, SimulatedProcess.Plant plant) = (Of("pipe"), Quiet.Started(new(1)));
        TrackingStepper servo = new(design.Law);
        double[] pulse = [.. Enumerable.Range(-1, 600).Select(k =>
        {
            double reading = plant.Output[0] + (k == 0 ? 1e-3 : 0);
            plant.Apply(servo.Step([0], [reading]));
            return reading / 1e-3;
        })];
        double Truth(double frequency) =>
            pulse.Select((h, k) => Complex.FromPolarCoordinates(h, -frequency * k)).Aggregate(Complex.Add).Magnitude;
        FrequencyPoint[] spectrum = [.. new LocalLoop(design.Law, design.Proof, []).Frequencies().Where(point => point.Frequency > 0.005)];

        Assert.Equal(design.Figures.PeakSensitivity, spectrum.Max(point => Truth(point.Frequency)), 0.03);
        Assert.All(spectrum, point => Assert.InRange(Truth(point.Frequency), 0.98 * point.Low, 1.02 * point.High));
        Assert.Equal(2 * design.Law.Window.Signals[0].Scale / design.Law.Window.Signals[1].Scale, spectrum[0].Plant[0, 0].Magnitude, 0.03);
    }

    [Fact]
    public void A_settling_time_gets_the_gentlest_law_that_meets_it_or_a_warning()
    {
        TrackingSpec spec = new(Pipe.Lifting()) { SampleTime = 2 };
        (TrackingDesign gentle, TrackingDesign hurried) =
            (Of(spec with { SettlingTime = 600 }, Pipe.Experiment(1)), Of(spec with { SettlingTime = 20 }, Pipe.Experiment(1)));
        int samples = Array.FindLastIndex(Run(gentle, Quiet, k => k == 0 ? 0 : 0.1, 600), row => Math.Abs(row.Y - 0.1) > 0.002);

        Assert.InRange(2 * samples, 400, 600);
        Assert.Empty(gentle.Warnings);
        Assert.Contains("not in the 20 s", Assert.Single(hurried.Warnings));
    }

    [Fact]
    public void Tighter_limits_are_kept_on_the_true_plant()
    {
        TrackingDesign design = Of(new(Pipe.Lifting()) { MaxSensitivity = 1.25, InputNoise = 0.002 }, Pipe.Experiment(1));

        Assert.InRange(design.Figures.PeakSensitivity, 1.15, 1.25);
        Assert.InRange(Run(design, Pipe, _ => 0, 3000).Select(row => row.U).StandardDeviation() / 2, 0, 0.0023);
    }

    private static (double U, double Y)[] Run(TrackingDesign design, SimulatedProcess process, Func<int, double> setPoint, int samples)
    {
        (TrackingStepper servo, SimulatedProcess.Plant plant) = (new(design.Law), process.Started(new(4)));
        return [.. Enumerable.Range(0, samples).Select(k =>
        {
            (double u, double y) = (servo.Step([setPoint(k)], plant.Sense())[0], plant.Output[0]);
            plant.Apply([u]);
            return (u, y);
        })];
    }
}
