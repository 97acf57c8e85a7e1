using KoopmanDsl.Cli.Tests.Reports;

namespace KoopmanDsl.Cli.Tests.Build;

public class PresentReadingTests
{
    private const string Steep = """
        using KoopmanDsl;
        [KoopmanSystem, State("x", -1.5, 1.5), Input("u", -10, 10), Output("y", -2, 2)]
        static partial class Plant
        {
            [Transition] static double Next(double x, double u) => x + 2 * x * x * x + u;
            [Measurement] static double Sense(double x) => x;
        }
        [Lifting(typeof(Plant), Degree = 3), SimulatedData(Episodes = 500)] static partial class Model;
        [SosDesign(typeof(Model))] sealed partial class Regulator;
        """;

    [Fact]
    public async Task A_build_advises_the_present_reading_and_the_design_that_follows_is_verified_exported_and_reported()
    {
        using var project = new TestProject(Steep);
        string stored = project.PathOf("Regulator.koopman.json");
        Assert.Contains("With UsesPresentReading = true", project.Build().Reports().Output);
        Assert.DoesNotContain("usesPresentReading", project.Read("Regulator.koopman.json"));

        project.Edit("(typeof(Model))", "(typeof(Model), UsesPresentReading = true)");

        Assert.True(project.Build().Reports().Designed);
        Assert.Equal(0, await Run("verify", stored));
        Assert.Equal(0, await Run("export", stored, "--to", "c", "--single", "-o", project.PathOf("out")));
        Assert.Contains("y_0^3", project.Read("out/regulator.h") + project.Read("out/regulator.c"));
        Assert.Equal(0, await Run("report", stored, "-o", project.PathOf("page.html")));
        Assert.Equal("verdict prediction residuals region closed-loop terms assumptions", Pages.Sections(project.Read("page.html")));
        Assert.Contains("from inside the region", project.Read("page.html"));
    }

    [Fact]
    public void A_measurement_that_reads_the_input_is_refused()
    {
        using var project = new TestProject(Steep);
        project.Edit("(typeof(Model))", "(typeof(Model), UsesPresentReading = true)");
        project.Edit("Sense(double x) => x", "Sense(double x, double u) => x + 0.01 * u");
        project.Edit("x + 2 * x * x * x + u", "0.5 * x + 0.1 * u");

        Assert.Contains("'y' answers 'u' within the same sample", project.Build().Output);
    }

    private static async Task<int> Run(params string[] arguments)
    {
        using var output = new StringWriter();
        return await Tool.RunAsync(arguments, output, output);
    }
}
