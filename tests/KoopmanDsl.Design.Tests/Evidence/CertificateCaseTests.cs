using System.Text.RegularExpressions;

namespace KoopmanDsl.Design.Tests;

/// <summary>Simulated logs of y⁺ = 0.9y + 0.1u with one fault each, for which a proof is easy to find and its promise false.</summary>
public class CertificateCaseTests
{
    [Theory]
    [InlineData("under-feedback", 1, null, Fault.NoExcitation, "no outside excitation")]
    [InlineData("slow-inverse", 0.4, null, Fault.RivalModel, "a slow mode")]
    [InlineData("slow-inverse", 0.4, 5e-4, Fault.RivalModel, "a slow mode")]
    [InlineData("noisy-as-exact", 0.3, 0.0, Fault.NoiseInExactData, "0.0032 RMS")]
    [InlineData("wrong-nominal", 0.4, 0.0, Fault.NotAnEquilibrium, "rests at y = 0.1. The nominal output is held by u = -0.1.")]
    public void A_log_that_cannot_support_its_certificate_is_refused(string log, double range, double? noise, Fault fault, string words)
    {
        KoopmanException refusal = Assert.Throws<KoopmanException>(() => ControllerDesign.Run(Spec(range), Load(log, noise)));

        Assert.Equal(fault, refusal.Fault);
        Assert.Contains(words, refusal.Message);
    }

    [Fact]
    public void Every_kind_of_regulator_refuses_a_log_under_feedback()
    {
        (DesignSpec spec, DataSet data) = (Spec(1), Load("under-feedback", null));

        Assert.Equal(Fault.NoExcitation, Assert.Throws<KoopmanException>(() => ControllerDesign.Lqr(spec.Lifting, data)).Fault);
        Assert.Equal(
            Fault.NoExcitation,
            Assert.Throws<KoopmanException>(() => ControllerDesign.Run(spec with { Method = DesignMethod.Lifted }, data)).Fault);
    }

    [Theory]
    [InlineData("process-noise", 0.3, 1e-4, 0.005, 0)]
    [InlineData("wrong-nominal", 0.4, null, 0, 0.01)]
    public void A_disturbance_that_was_not_declared_gets_a_level_that_holds(
        string log, double range, double? noise, double shake, double offset)
    {
        Controller controller = ControllerDesign.Run(Spec(range), Load(log, noise));
        (double factor, double level) = (Math.Pow(controller.Certificate.DecayRate, 2), controller.Certificate.UltimateLevel.Value);
        (var random, double y) = (new Random(1), 0.15);
        controller.Record([0], [y / 0.9]);
        for (int k = 0; k < 20_000; k++)
        {
            double before = controller.Level, u = controller.Step(y + ((noise ?? 0) * ((2 * random.NextDouble()) - 1)));
            y = (0.9 * y) + (0.1 * u) + offset + (shake * ((2 * random.NextDouble()) - 1));
            Assert.True(controller.IsCertified);
            Assert.InRange(controller.Level, 0, (factor * before) + ((1 - factor) * level));
        }

        Assert.InRange(level, 0, 0.05);
        Assert.Equal(offset == 0 ? [] : [WarningKind.NotAnEquilibrium], controller.Warnings.Select(warning => warning.Kind));
    }

    [Fact]
    public void An_input_at_two_levels_is_a_warning_in_the_certificate_and_the_running_loop_notices()
    {
        Controller controller = ControllerDesign.Run(Spec(0.6), Load("two-levels", 5e-4));
        double y = 0.05;
        int certified = Enumerable.Range(0, 200).Count(_ =>
        {
            y = (0.9 * y) + (0.1 * Math.Tanh(8 * controller.Step(y)));
            return controller.IsCertified;
        });

        Warning warning = Assert.Single(controller.Warnings);
        Assert.Equal(WarningKind.TwoLevels, warning.Kind);
        Assert.Contains($"Warning {warning.Message}", Regex.Replace(controller.Certificate.ToString(), @"\s+", " "));
        Assert.InRange(certified, 0, 20);
    }

    [Fact]
    public void An_offset_that_least_squares_averages_away_refutes_a_Lifted_bound()
    {
        DesignSpec spec = Spec(1) with { Method = DesignMethod.Lifted, StateBound = 0.003, InputBound = 0.003, Radius = 1 };

        Assert.Equal(4.6, ResidualAnalysis.Of(spec, Load("lifted-offset", 0)).RefutationRatio, 0.05);
        Assert.Equal(Fault.BoundRefuted, Assert.Throws<KoopmanException>(() => ControllerDesign.Run(spec, Load("lifted-offset", 0))).Fault);
        Assert.False(ResidualAnalysis.Of(spec with { StateBound = 0.015, InputBound = 0.015 }, Load("lifted-offset", 0)).IsRefuted);
    }

    private static DesignSpec Spec(double range) => new(new([new("u", -1, 1)], [new("y", -range, range)]));

    private static DataSet Load(string log, double? noise) =>
        DataSet.FromLog(new(Repository.Reference($"certificates/{log}.csv"), ["u"], ["y"]) { Noise = noise });
}
