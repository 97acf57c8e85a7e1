namespace KoopmanDsl.Generators.Tests.Generated;

public class PidTests
{
    private const string Oven = """
        [KoopmanSystem(SampleTime = 2), Input("heat", 0, 100, Safe = 0), Output("temperature", 20, 90)]
        public static partial class Oven;

        [Lifting(typeof(Oven), Delay = 1, Automatic = true), CsvData("log.csv")]
        public static partial class Model;

        [PidDesign(typeof(Model), MaxSensitivity = 1.4, Timeout = 30)]
        public sealed partial class Thermostat;
        """;

    [Fact]
    public Task The_code_keeps_its_text()
    {
        (Workbench project, _) = ThreeLoops.Build(Oven, new(1) { Digits = 3 });
        PidSpec spec = project.Type("Thermostat").Get<PidConstraints>("Constraints").Spec;

        Assert.Equal((false, 1.4, 2, 30), (spec.NoDerivative, spec.MaxSensitivity, spec.SampleTime, spec.Timeout));
        return Verify(project.Driver).UseDirectory("../Snapshots").UseFileName("Pid")
            .IgnoreGeneratedResult(file => file.HintName != "Thermostat.g.cs");
    }

    /// <summary>The made-up loops are crossed, and the second acts in reverse. One meets a limit in its first step.</summary>
    [SkippableTheory]
    [InlineData(false, 0)]
    [InlineData(true, 1)]
    public void Two_loops_are_those_of_the_textbook_in_every_language(bool noDerivative, int driven)
    {
        string source = DeclaredDesigns.Sources["pid"].Replace("Timeout = 8", noDerivative ? "NoDerivative = true" : "Timeout = 8");
        (Workbench project, var export) = ThreeLoops.Build(source, new(1) { Noise = 0.001 });
        (CompiledType loop, double td) = (project.Type("Loop"), noDerivative ? 0 : 4);
        Func<double, double, double>[] textbook =
            [.. ((double[])[0.5, -0.5]).Select(gain => new TextbookPid(gain, 40, td, td / 2, 0.75).Start(2, 1, 5, 3, 4))];
        for (int k = 0; k < 8; k++)
        {
            double[] setPoints = [4, 4], readings = [4 + (0.001 * k), 4 - (0.002 * k)];
            setPoints[driven] = k < 5 ? 12 : 4;
            double[] u = loop.Call("Step", setPoints, readings, 2);
            Plain.AssertClose([textbook[1](setPoints[1], readings[1]), textbook[0](setPoints[0], readings[0])], u, 1e-9);
            Assert.Equal(k < 5, u[1 - driven] is 1 or 5);
        }

        ThreeLoops.AssertAgree(project.Type("Loop"), export, new(1));
    }

    [Theory]
    [InlineData("above 1", "«MaxSensitivity = 1»")]
    [InlineData("one or more of the outputs: y", "«Controlled = [\"u\"]»")]
    public void A_mistake_is_named_where_it_stands(string reason, string argument) => Marked.AssertDiagnostic(
        "KOOP004",
        reason,
        $"""
        [KoopmanSystem, Input("u", 0, 1), Output("y", 0, 1)] partial class Plant;
        [Lifting(typeof(Plant)), CsvData("log.csv")] partial class Model;
        [PidDesign(typeof(Model), {argument})] partial class Loop;
        """);
}
