using System.Text.Json.Nodes;
using KoopmanDsl.Cli.Build;
using KoopmanDsl.Cli.Tests.Storage;
using KoopmanDsl.Design;

namespace KoopmanDsl.Cli.Tests.Build;

public sealed class DiagnosticTests
{
    private const string Simulated = """
        using KoopmanDsl;
        [KoopmanSystem(SampleTime = 0.1), State("a", -1, 1), State("b", -1, 1), Input("u", -1, 1), Output("y", -2, 2)]
        static partial class Plant
        {
            [Derivative] static (double, double) Flow(double a, double b, double u) => (b, -a + u);
            [Measurement] static double Sense(double a) => a;
        }
        [Lifting(typeof(Plant), Delay = 1, Degree = 1, Model = SurrogateModel.Linear), SimulatedData(Episodes = 50)]
        static partial class Model;

        """;

    [Theory]
    [InlineData("logs/*.csv", "none/*.csv", "error KOOP101 \"none/*.csv\"")]
    [InlineData("Noise = 0)", "Noise = 0), CsvData(\"second.csv\")", "error KOOP101 \"second.csv\"")]
    [InlineData("-4, 4", "-4, 4, Column = \"level\"", "error KOOP102 Column = \"level\"")]
    [InlineData("-1, 1", "-1, 1, Column = 9", "error KOOP102 Column = 9")]
    [InlineData("\"u\"", "\"valve\"", "error KOOP102 Input")]
    [InlineData("Noise = 0", "Episode = \"run\"", "error KOOP102 Episode = \"run\"")]
    [InlineData("logs/*.csv", "garbled.csv", "error KOOP103 \"garbled.csv\"")]
    [InlineData("Noise = 0", "Rows = \"500:\"", "error KOOP104 Rows = \"500:\"")]
    [InlineData("Noise = 0", "Rows = \"0:1\"", "error KOOP104 CsvData")]
    [InlineData("sealed partial", "sealed", "error KOOP001 Regulator")]
    [InlineData("Delay = 1,", "Delay = ,", "error CS1525 ,")]
    [InlineData("DecayRate = 0.95", "DecayRate = 2", "error KOOP004 DecayRate = 2")]
    public void A_fault_is_one_error_on_the_argument_and_stores_nothing(string part, string replacement, string expected)
    {
        using var project = new TestProject();
        project.Write("garbled.csv", TestProject.Log(1).Replace("\n50,", "\n50,x"));
        project.Edit(part, replacement);

        project.Build().Reports(expected);

        Assert.Empty(project.StoredFiles());
    }

    [Fact]
    public void Equations_that_blow_up_are_an_error_on_the_data()
    {
        using var project = new TestProject(
            Simulated.Replace("-a + u", "1e9 * a * a * a + u").Replace("Delay = 1", "Delay = 2").Replace("50", "50, Length = 99"));

        Assert.Contains("error KOOP105 SimulatedData", project.Build().Diagnostics);
    }

    [Theory]
    [InlineData("solver", "mosek", "error KOOP004 App.csproj")]
    [InlineData("solver", "CSDP", "error KOOP206 SosDesign")]
    [InlineData("export", "Declarations.cs", "error KOOP306 SosDesign")]
    public void A_property_that_cannot_be_followed_is_an_error(string setting, string value, string expected)
    {
        using var project = new TestProject();
        (project.Settings[setting], project.Settings["solverPath"]) = (value, "absent/csdp");

        project.Build().Reports(expected);
    }

    [Fact]
    public void Warnings_come_with_every_build_and_with_a_failing_design()
    {
        using var project = new TestProject();
        project.Edit("SampleTime = 1", "SampleTime = 2");
        project.Edit("logs/*.csv\"", "logs/a.csv\", Time = \"t\"");
        project.Edit(TestProject.Log(1).Split('\n')[51], "50,0.1,NaN", "logs/a.csv");
        string[] warnings = ["warning KOOP106 \"logs/a.csv\"", "warning KOOP107 Time = \"t\""];

        Assert.True(project.Build().Reports(warnings).Designed);
        Assert.True(project.Build().Reports(warnings).WasSkipped);
        project.Clean();
        Assert.False(project.Build().Reports(warnings).Designed);
        project.Edit("Noise = 0", "Noise = 3");
        project.Build().Reports([.. warnings, "error KOOP204 SosDesign"]);
    }

    [Theory]
    [InlineData("", "", "warning")]
    [InlineData("noWarn", "1701;1702, koop111", null)]
    [InlineData("warningsAsErrors", "NU1605;KOOP111", "error")]
    [InlineData("treatWarningsAsErrors", "True", "error")]
    public void A_stored_warning_follows_the_properties(string setting, string value, string? severity)
    {
        using var project = new TestProject(Simulated);
        Assert.Contains("Set Delay = 2", project.Build().Reports("warning KOOP111 Delay = 1").Output);
        project.Clean();
        project.Settings[setting] = value;

        project.Build().Reports(severity is null ? [] : [$"{severity} KOOP111 Delay = 1"]);

        project.Settings["warningsNotAsErrors"] = "KOOP111";
        Assert.Equal(setting == "warningsAsErrors", project.Build().Output.Contains(": error "));
    }

    [Fact]
    public void A_name_cannot_forge_a_diagnostic()
    {
        using var project = new TestProject();
        project.Edit("logs/*.csv", @"x\nA.cs(1,1,1,1): error KOOP999: forged\r\u2028\u0085");

        string output = project.Build().Output;

        Assert.Single(output.TrimEnd().ReplaceLineEndings("\n").Split('\n'));
        Assert.Contains("error KOOP101: No file matches", output);
    }

    [Fact]
    public void Every_fault_and_warning_of_the_design_library_has_a_rule()
    {
        Assert.Equal(Enum.GetValues<Fault>().Length, Enum.GetValues<Fault>().Select(fault => fault.Rule().Id).Distinct().Count());
        Assert.All(Enum.GetValues<WarningKind>(), kind => Assert.Matches("^KOOP[12]", kind.Rule().Id));
    }

    [Fact]
    public void A_derivative_is_integrated_and_state_coordinates_log_the_states()
    {
        using var project = new TestProject(Simulated.Replace("Delay = 1", "Coordinates = Coordinates.State"));

        project.Build().Reports();

        // The harmonic oscillator with its input held. RK4 misses by about h⁵/120.
        JsonNode model = JsonNode.Parse(project.Read("Model.koopman.json"))["predictor"];
        (double cos, double sin) = (Math.Cos(0.1), Math.Sin(0.1));
        Assert.All(
            new[] { "a/0/0", "a/0/1", "a/1/0", "a/1/1", "b0/0/0", "b0/1/0" }.Zip([cos, sin, -sin, cos, 1 - cos, sin]),
            entry => Assert.Equal(entry.Second, (double)model.At(entry.First), 1e-7));
    }

    [Fact]
    public void An_observable_is_evaluated_in_the_units_of_the_user()
    {
        using var project = new TestProject("""
            using KoopmanDsl;
            [KoopmanSystem, State("x", 1, 3), Input("u", -1, 1)]
            static partial class Plant { [Transition] static double Next(double x, double u) => 2 + 0.7 * System.Math.Sin(x - 2) + u; }
            [Lifting(typeof(Plant), Degree = 1, Model = SurrogateModel.Linear, Coordinates = Coordinates.State), SimulatedData]
            static partial class Model { [Observable] static double Wave(double x) => System.Math.Sin(x - 2); }
            """);

        project.Build().Reports();

        Assert.Equal(0.7, (double)JsonNode.Parse(project.Read("Model.koopman.json")).At("predictor/a/0/1"), 1e-10);
    }
}
