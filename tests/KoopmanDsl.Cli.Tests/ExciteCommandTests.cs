using KoopmanDsl.Cli.Tests.Modelling;
using MathNet.Numerics.Statistics;

namespace KoopmanDsl.Cli.Tests;

public class ExciteCommandTests
{
    private const string Usual = "--limits a=0:100,b=-1:5 --sample-time 2 --settling-time 120";

    [Fact]
    public async Task Inputs_keep_their_limits_fill_them_and_move_on_their_own()
    {
        ToolRun run = await Excite(Usual);
        string[] lines = run.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        double[] Column(int i) => [.. lines.Skip(1).Select(line => System.Xml.XmlConvert.ToDouble(line.Split(',')[i]))];
        (double[] a, double[] b) = (Column(1), Column(2));

        Assert.Equal(("time,a,b", 1801, ""), (lines[0], lines.Length, run.Error));
        Assert.Equal([0, 2, 4], Column(0)[..3]);
        Assert.Equal(Enumerable.Range(0, 8), a.Select(value => (int)(value / 12.5001)).Distinct().Order());
        Assert.All(b, value => Assert.InRange(value, -1, 5));
        Assert.InRange(Correlation.Pearson(a, b), -0.4, 0.4);
        Assert.Contains(Enumerable.Range(0, a.Length - 60), k => a[k..(k + 60)].Distinct().Count() == 1);
    }

    [Fact]
    public async Task A_seed_fixes_the_sequence()
    {
        Assert.Equal(await Excite($"{Usual} --seed 7"), await Excite($"{Usual} --seed 7"));
        Assert.NotEqual(await Excite($"{Usual} --seed 7"), await Excite($"{Usual} --seed 8"));
    }

    [Fact]
    public async Task A_file_that_holds_something_else_is_replaced_only_on_request()
    {
        using var folder = new ScratchFolder();
        string file = folder.Write("log.csv", "u,y\n1,2\n");

        Assert.Equal(1, (await Excite(Usual, "-o", file)).Code);
        Assert.Equal("u,y\n1,2\n", File.ReadAllText(file));
        Assert.Equal(0, (await Excite(Usual, "-o", file, "--force")).Code);
        Assert.Equal(File.ReadAllLines(file).Length - 1, (await Excite(Usual, "-o", file, "--json")).Json.GetProperty("rows").GetInt32());
    }

    [Fact]
    public async Task A_short_experiment_is_written_with_a_warning()
    {
        ToolRun run = await Excite($"{Usual} --set-points --rows 120 --json");

        Assert.Equal(120, run.Json.GetProperty("values").GetArrayLength());
        Assert.Contains("lasts 2 settling times", run.Error);
    }

    [Fact]
    public async Task The_short_plan_steps_each_input_in_turn_from_rest_and_gets_no_warning()
    {
        ToolRun run = await Excite($"{Usual} --short --json");
        string[] rows = [.. run.Json.GetProperty("values").EnumerateArray().Select(row => row.GetRawText())];

        string[] stages = ["[90,2]", "[10,2]", "[50,2]", "[50,4.4]", "[50,-0.4]", "[50,2]"];
        Assert.Equal([.. Enumerable.Repeat("[50,2]", 15), .. stages.SelectMany(stage => Enumerable.Repeat(stage, 60))], rows);
        Assert.Equal("", run.Error);
    }

    [Theory]
    [InlineData("--limits a=0:1 --sample-time 1 --settling-time 10 --short --rows 50", "no --rows or --seed")]
    [InlineData("--limits a=0:1 --sample-time 1e-9 --settling-time 1e9 --short", "Sample less often")]
    [InlineData("--limits a=5:1 --sample-time 1 --settling-time 10", "name=low:high")]
    [InlineData("--limits a=0:1,A=0:1 --sample-time 1 --settling-time 10", "a name of its own")]
    [InlineData("--limits =SUM(1)=0:1 --sample-time 1 --settling-time 10", "formula")]
    [InlineData("--limits a=0:1 --sample-time 0 --settling-time 10", "sample time must be above 0")]
    [InlineData("--limits a=0:1 --sample-time 10 --settling-time 1", "at least the sample time")]
    [InlineData("--limits a=0:1 --sample-time 1e-9 --settling-time 1e9", "Sample less often")]
    [InlineData("--limits a=0:1 --sample-time 1", "--settling-time")]
    public async Task A_mistake_is_named(string flags, string cause)
    {
        ToolRun run = await Excite(flags);

        Assert.Equal((2, ""), (run.Code, run.Output));
        Assert.Contains(cause, run.Error);
    }

    private static Task<ToolRun> Excite(string flags, params string[] more) =>
        ToolRun.Of(["excite", .. flags.Split(' '), .. more], default);
}
