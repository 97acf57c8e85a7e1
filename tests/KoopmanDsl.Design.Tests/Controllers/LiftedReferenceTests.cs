using System.Text.Json;
using static KoopmanDsl.Design.Tests.LiftedLogs;

namespace KoopmanDsl.Design.Tests;

public class LiftedReferenceTests
{
    public static TheoryData<string> Logs => ["paper-a", "paper-b", "bilinear-stable", "bilinear-unstable"];

    [Theory]
    [MemberData(nameof(Logs))]
    public void The_bounds_and_the_refutation_ratio_match_the_reference(string log)
    {
        var analysis = ResidualAnalysis.Of(Spec(log), Load(log));

        AssertClose(Expected(log).GetProperty("cDeltaXi"), analysis.DeltaStateBound, 1e-8);
        AssertClose(Expected(log).GetProperty("cDeltaU"), analysis.DeltaInputBound, 1e-8);
        AssertClose(Expected(log).GetProperty("refutationRatio"), analysis.RefutationRatio, 1e-8);
    }

    [Theory]
    [MemberData(nameof(Logs))]
    public void The_optimal_rho_of_the_full_program_matches_the_reference(string log) =>
        Assert.All(Expected(log).GetProperty("programs").EnumerateArray(), program => AssertClose(
            program.GetProperty("maxRho"),
            ControllerDesign.OptimalRho(Spec(log) with { Radius = program.GetProperty("radius").Deserialize<double?>() }, Load(log)),
            1e-3));

    [Theory]
    [InlineData("paper-a", false, Fault.BoundRefuted, "4376 times")]
    [InlineData("paper-a", true, Fault.Infeasible, "even without residuals")]
    [InlineData("paper-b", false, Fault.BoundRefuted, "4177 times")]
    [InlineData("bilinear-unstable", false, Fault.Infeasible, "Set Radius")]
    public void The_failures_are_the_listed_ones(string log, bool allowRefuted, Fault fault, string words)
    {
        var failure =
            Assert.Throws<KoopmanException>(() => ControllerDesign.Run(Spec(log) with { AllowRefutedBound = allowRefuted }, Load(log)));

        Assert.Equal(fault, failure.Fault);
        Assert.Contains(words, failure.Message);
    }

    [Fact]
    public void A_feasible_program_under_a_refuted_bound_claims_nothing_and_stabilises_nothing()
    {
        Controller controller = ControllerDesign.Run(Spec("paper-b") with { AllowRefutedBound = true }, Load("paper-b"));
        controller.Record([0], [0]);

        Assert.True(controller.Certificate is { IsVerified: true, IsBoundRefuted: true });
        Assert.StartsWith("No guarantee", controller.Certificate.ToString());
        Assert.False(controller.IsCertified);
        Assert.Equal(0, ClosedLoop.ConvergedOfHundred(TruePlants.Paper, controller, 1));
    }

    private static void AssertClose(JsonElement expected, double actual, double relative) =>
        Assert.Equal(expected.GetDouble(), actual, relative * Math.Abs(expected.GetDouble()));
}
