namespace KoopmanDsl.Cli.Tests.Build;

/// <summary>The findings about a log, and the arguments of <c>[CsvData]</c> that cure them.</summary>
public class LogArgumentTests
{
    [Theory]
    [InlineData("sentinel.csv", "KOOP106", "Missing = \"-9999\"")]
    [InlineData("rate-change.csv", "KOOP115", "Resample = true")]
    [InlineData("spike.csv", "KOOP116", "SkipLines = \"702\"")]
    [InlineData("held.csv", "KOOP117", "Every = 5")]
    [InlineData("drift.csv", "KOOP118", "Detrend = true")]
    public void The_argument_that_a_warning_gives_ends_it(string log, string id, string cure)
    {
        using TestProject project = Project($"CsvData(\"{log}\")", log);

        Assert.Contains(cure, project.Build().Reports($"warning {id} \"{log}\"").Output);
        project.Edit($"\"{log}\"", $"\"{log}\", {cure}");
        project.Build().Reports();
        project.Clean();
        project.Settings["locked"] = "true";
        project.Build().Reports();
    }

    [Fact]
    public void Two_attributes_with_a_signal_each_are_joined_and_that_is_no_warning()
    {
        using TestProject project = Project(
            "CsvData(\"split-inputs.csv\", Time = \"t\"), CsvData(\"split-outputs.csv\")", "split-inputs.csv", "split-outputs.csv");

        Assert.Contains("Koopman: split-inputs.csv and split-outputs.csv: the signals are joined", project.Build().Reports().Output);
    }

    [Theory]
    [InlineData("CsvData(\"dead13.csv\")", "warning KOOP119 CsvData")]
    [InlineData("CsvData(\"dead13.csv\", SkipLines = \"9-3\")", "error KOOP004 SkipLines = \"9-3\"")]
    [InlineData("CsvData(\"dead13.csv\", Every = 0)", "error KOOP004 Every = 0")]
    public void A_finding_has_its_id_and_place(string data, string expected)
    {
        using TestProject project = Project(data, "dead13.csv");

        project.Build().Reports(expected);
    }

    [Fact]
    public void What_is_passed_over_is_no_gap()
    {
        using TestProject project = Project("CsvData(\"a.csv\")");
        project.Write("a.csv", TestProject.Log(1) + "End of log\n");

        project.Build().Reports("warning KOOP112 \"a.csv\"");
    }

    private static TestProject Project(string data, params string[] logs)
    {
        var project = new TestProject($"""
            using KoopmanDsl;
            [KoopmanSystem(SampleTime = 1), Input("u", -1, 1), Output("y", -4, 4)] static partial class Plant;
            [Lifting(typeof(Plant), Delay = 1, Degree = 1, Model = SurrogateModel.Linear), {data}] static partial class Model;
            """);
        Array.ForEach(logs, log => project.Write(log, File.ReadAllText(Repository.Reference($"logs/{log}"))));
        return project;
    }
}
