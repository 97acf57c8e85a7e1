using KoopmanDsl.Cli.Tests.Modelling;
using KoopmanDsl.Cli.Tests.Storage;

namespace KoopmanDsl.Cli.Tests.Build;

/// <summary>The checks of the data in a build: a log under feedback, one with undeclared process noise, and one at two levels.</summary>
public class EvidenceTests
{
    private static readonly string Unchecked = Path.Combine(Repository.Root, "tests", "KoopmanDsl.Cli.Tests", "Storage", "Unchecked");

    [Fact]
    public async Task A_finding_stops_the_build_or_is_repeated_by_every_build_and_by_verify()
    {
        using TestProject project = Project();

        project.Build().Reports("warning KOOP214 SosDesign", "error KOOP210 SosDesign");
        project.Edit("[SosDesign(typeof(FeedbackModel))]", "");
        project.Clean();

        Assert.False(project.Build().Reports("warning KOOP214 SosDesign").Designed);
        Assert.Contains("Warning: The input 'u'", (await ToolRun.Of(["verify", project.PathOf("Ends.koopman.json")], default)).Output);
        project.Settings["treatWarningsAsErrors"] = "true";
        project.Build().Reports("error KOOP214 SosDesign");
    }

    [Fact]
    public void A_design_that_was_stored_before_the_checks_is_kept_with_a_warning()
    {
        using TestProject project = Project();
        string[] stored = Directory.GetFiles(Unchecked, "*.json");
        Array.ForEach(stored, file => File.Copy(file, project.PathOf(Path.GetFileName(file))));
        project.Settings["locked"] = project.Settings["treatWarningsAsErrors"] = "true";

        BuildOutput build = project.Build()
            .Reports("warning KOOP214 SosDesign", "warning KOOP216 SosDesign", "warning KOOP217 SosDesign", "warning KOOP217 SosDesign");

        Assert.Contains("no outside excitation", build.Output);
        Assert.Contains("under the noise that the data show", build.Output);
        Assert.All(stored, file => Assert.Equal(File.ReadAllText(file), project.Read(Path.GetFileName(file))));
    }

    [Fact]
    public void Error_codes_fail_a_strict_build_unless_it_has_a_file_of_an_earlier_release()
    {
        using var project = new TestProject("""
            using KoopmanDsl;
            [KoopmanSystem(SampleTime = 10), Input("heat", 0, 100), Output("temp", 0, 100)]
            static partial class Plant;
            [Lifting(typeof(Plant), Automatic = true), CsvData("probe.csv")]
            static partial class Model;
            """);
        File.Copy(Repository.Reference("cases/probe-error-codes.csv"), project.PathOf("probe.csv"));
        project.Settings["treatWarningsAsErrors"] = "true";

        Assert.StartsWith("error KOOP121", Assert.Single(project.Build().Diagnostics));
        File.Copy(Path.Combine(Fixtures.FolderOf(2), "ValveModel.koopman.json"), project.PathOf("ValveModel.koopman.json"));
        Assert.Contains(project.Build().Diagnostics, diagnostic => diagnostic.StartsWith("warning KOOP121", StringComparison.Ordinal));
    }

    private static TestProject Project()
    {
        var project = new TestProject(File.ReadAllText(Path.Combine(Unchecked, "Declarations.txt")));
        foreach (string log in new[] { "under-feedback.csv", "process-noise.csv", "two-levels.csv" })
        {
            File.Copy(Repository.Reference($"certificates/{log}"), project.PathOf(log));
        }

        return project;
    }
}
