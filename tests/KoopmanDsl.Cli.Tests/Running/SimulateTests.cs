using KoopmanDsl.Cli.Tests.Modelling;
using KoopmanDsl.Cli.Tests.Storage;

namespace KoopmanDsl.Cli.Tests.Running;

[Collection(nameof(Heater))]
public class SimulateTests(Heater heater)
{
    [Theory]
    [InlineData("time,temp_setpoint,heat_load\n0,60,0\n20,65,\n200,,4\n400,,\n")]
    [InlineData("Time (ms);Temp;load\r\n0;60,0;0\r\n20000;65,0;0\r\n200000;65,0;4\r\n400000;65,0;4\r\n")]
    public async Task The_run_is_that_of_the_true_plant(string scenario)
    {
        ToolRun run = await Simulate(scenario);
        double[][] truth = heater.Loop(new(Noise: 0), 201, k => k < 10 ? 60 : 65, k => k < 100 ? 0 : 4), rows = Heater.Rows(run.Output);

        Assert.Equal((0, ""), (run.Code, run.Error));
        Assert.StartsWith("time,heat,temp,temp_setpoint,heat_load,status,certified", run.Output);
        Assert.Equal(truth.Select(row => (row[0], row[3])), rows.Select(row => (row[0], row[3])));
        Assert.All(truth.Zip(rows), pair => Assert.Equal(pair.First[2], pair.Second[2], tolerance: 0.1));
        Assert.Equal(45 - 4, rows[^1][1], tolerance: 0.1);
    }

    [Fact]
    public async Task A_run_is_a_scenario_that_repeats_it_and_a_table_without_times_has_a_row_for_each_sample()
    {
        ToolRun first = await Simulate("setpoint\n55\n55\n58\n58\n58\n"), second = await Simulate(first.Output);

        Assert.Equal([55, 55, 58, 58, 58], Heater.Rows(first.Output).Select(row => row[3]));
        Assert.Equal(35, Heater.Rows(first.Output)[0][1], tolerance: 0.2);
        Assert.Equal(first, second);
    }

    [Theory]
    [InlineData("Acid")]
    [InlineData("Tanks")]
    [InlineData("Valve")]
    [InlineData("Exact")]
    [InlineData("Baseline")]
    [InlineData("Measured")]
    [InlineData("Lifted")]
    [InlineData("Tamer", "Chaos")]
    public async Task Without_a_scenario_each_kind_of_design_is_upset_and_recovers(string type, string sample = null)
    {
        string folder = sample is null ? Fixtures.FolderOf(2) : Path.Combine(Repository.Root, "samples", sample);
        string file = Path.Combine(folder, $"{type}.koopman.json"), page = heater.PathOf($"{type}.html");
        ToolRun run = await ToolRun.Of("simulate", file, "--json --report", page);

        Assert.Equal((0, ""), (run.Code, run.Error));
        Assert.All(
            run.Json.GetProperty("errors").EnumerateArray(),
            error => Assert.True(error.GetProperty("final").GetDouble() < 0.05 * error.GetProperty("largest").GetDouble(), $"{error}"));
        Assert.Contains("an unmeasured load of", File.ReadAllText(page));
        Assert.DoesNotContain("NaN", File.ReadAllText(page));
    }

    [Theory]
    [InlineData("time,tmep\n0,60\n", "any of 'temp_setpoint', 'heat_load'")]
    [InlineData("time,temp\n10,60\n5,61\n", "line 3: the time is missing or runs backwards")]
    [InlineData("time,temp\n0,60\n1e9,61\n", "longer than the limit of 1000000 samples")]
    [InlineData("time,temp\n0,60\n2,61\n4,hot\n6,61\n", "line 4, column 2")]
    [InlineData("time,temp\n0,60\n2,#DIV/0!\n6,61\n", "line 3, column 2")]
    [InlineData("time,temp\n", "has no rows")]
    public async Task A_faulty_scenario_is_refused(string scenario, string words)
    {
        ToolRun run = await Simulate(scenario);

        Assert.Equal((1, ""), (run.Code, run.Output));
        Assert.Contains(words, run.Error);
    }

    [Fact]
    public async Task A_column_that_means_nothing_is_named() =>
        Assert.Contains("nothing is taken from 'laod'", (await Simulate("temp,laod\n60,1\n60,2\n")).Error);

    [Fact]
    public async Task It_replaces_a_run_but_no_log()
    {
        string log = File.ReadAllText(heater.PathOf("steps.csv"));
        int[] codes = new int[3];
        foreach ((int i, string name) in ((string[])["run.csv", "run.csv", "steps.csv"]).Index())
        {
            codes[i] = (await ToolRun.Of("simulate", heater.Design, "-o", heater.PathOf(name))).Code;
        }

        Assert.Equal([0, 0, 2], codes);
        Assert.Equal(log, File.ReadAllText(heater.PathOf("steps.csv")));
        Assert.Contains("no controller", (await ToolRun.Of("simulate", Fixtures.PathOf("ExactModel"), "--json")).Error);
    }

    private Task<ToolRun> Simulate(string scenario)
    {
        File.WriteAllText(heater.PathOf("scenario.csv"), scenario);
        return ToolRun.Of(["simulate", heater.Design, heater.PathOf("scenario.csv")], default);
    }
}
