namespace KoopmanDsl.Cli.Tests.Modelling;

public class DataFlagTests
{
    private const string Linear = "--inputs u --outputs y --model linear --json";

    [Theory]
    [InlineData("sentinel.csv", "--missing=-9999")]
    [InlineData("spike.csv", "--skip-lines 702")]
    [InlineData("held.csv", "--every 5")]
    [InlineData("drift.csv", "--detrend")]
    [InlineData("rate-change.csv", "--resample --sample-time 1")]
    public async Task The_flag_that_a_warning_gives_recovers_the_plant(string log, string cure)
    {
        string file = Repository.Reference($"logs/{log}");
        ToolRun cured = await ToolRun.Of("fit", file, $"{Linear} --nominal u=0,y=0 {cure}");

        Assert.Contains($"({cure})", (await ToolRun.Of("fit", file, Linear)).Error);
        Assert.Equal(0.9, cured.Json.GetProperty("A")[1][1].GetDouble(), tolerance: 0.002);
        Assert.Equal(log == "rate-change.csv" ? 1 : 0, cured.Json.GetProperty("warnings").GetArrayLength());
    }

    [Fact]
    public async Task Test_rows_lose_the_drift_that_the_training_rows_show()
    {
        ToolRun run = await ToolRun.Of("fit", Repository.Reference("logs/drift.csv"), $"{Linear} --detrend --rows :1500 --test-rows 1500:");

        Assert.InRange(run.TestRmse(), 0, 0.005);
    }

    [Theory]
    [InlineData("fit", "y\u001B[2J\u202E")]
    [InlineData("fit", "absent\u001B[2J")]
    [InlineData("search", "y\u001B[2J\u202E")]
    public async Task Control_characters_in_a_name_never_reach_the_terminal(string command, string output)
    {
        using var folder = new ScratchFolder();
        string file = folder.Write("a.csv", ToolRun.FirstOrderLog(40, header: "u,y\u001B[2J\u202E") + "1,\n1,1\n");
        ToolRun run = await ToolRun.Of(
            command, file, "--inputs u --outputs", [output, .. command == "search" ? ["--no-certify"] : Array.Empty<string>()]);

        Assert.Contains("[2J", run.Error);
        Assert.DoesNotContain(run.Output + run.Error, c => c is '\u001B' or '\u202E');
    }
}
