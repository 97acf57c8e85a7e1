using System.Text.Json;
using KoopmanDsl.Cli.Tests.Build;
using KoopmanDsl.Identification.Processes;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace KoopmanDsl.Cli.Tests.Modelling;

public sealed class SearchCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_first_order_plant_is_found_certified_and_declared()
    {
        string log = _folder.Write("log.csv", ToolRun.FirstOrderLog(400));

        ToolRun run = await ToolRun.Of("search", log, "--inputs u --outputs 2 --rows :300 --test-rows 300: --noise 0 --budget 9999 --json");

        JsonElement best = run.Json.GetProperty("candidates")[0];
        Assert.Equal((1, 1), (best.GetProperty("delay").GetInt32(), best.GetProperty("degree").GetInt32()));
        Assert.True(best.GetProperty("certified").GetBoolean());
        Assert.InRange(run.TestRmse(), 0, 1e-8);
        string code = run.Json.GetProperty("attributes").GetString();
        Assert.Contains("[Lifting(typeof(Plant), Delay = 1, Degree = 1, Model = SurrogateModel.Linear)]", code);
        Assert.Contains("Rows = \":300\", Noise = 0)]", code);
        Assert.Contains("Column = 2)]", code);
        Assert.Contains("[SosDesign(typeof(Model))]", code);
    }

    [Theory]
    [InlineData("0", "yes")]
    [InlineData("0.15", "no: too much noise")]
    public async Task A_plant_that_gains_from_the_present_reading_is_told_so(string noise, string verdict)
    {
        string log = Repository.Reference("cases/steep.csv");

        ToolRun run =
            await ToolRun.Of("search", log, $"--inputs u --outputs y --episode run --nominal u=0,y=0 --noise {noise} --budget 9999");

        Assert.Matches($"(?m)^ +1 .* {verdict}", run.Output);
        Assert.Matches(@"reading: .* Delay = 1, Degree = 3 .* With UsesPresentReading = true, .* holds (9[\d.]+|100)%", run.Output);
    }

    [Fact]
    public async Task Names_and_paths_stay_text_in_the_declarations()
    {
        const string Name = "y\")] class X {} // \\ [red]";
        string log = _folder.Write("a {b}.csv", ToolRun.FirstOrderLog(100, header: $"u,\"{Name.Replace("\"", "\"\"")}\""));

        ToolRun run = await ToolRun.Of("search", log, "--inputs u --no-certify --outputs", Name);

        Assert.Contains("not tried", run.Output);
        SyntaxTree code = CSharpSyntaxTree.ParseText(run.Output[run.Output.IndexOf("using", StringComparison.Ordinal)..]);
        Assert.Empty(code.GetDiagnostics());
        Assert.Equal(
            ["u", "u", Name, Name, log.Replace(Path.DirectorySeparatorChar, '/')],
            code.GetRoot().DescendantNodes().OfType<LiteralExpressionSyntax>().Select(literal => literal.Token.Value).OfType<string>());
    }

    [Fact]
    public async Task The_test_rows_play_no_part_in_the_choice()
    {
        string log = _folder.Write("log.csv", ToolRun.FirstOrderLog(100));
        async Task<ToolRun> Search(double pole) => await ToolRun.Of(
            "search", log, "--outputs y --budget 9999 --json --test", _folder.Write("test.csv", ToolRun.FirstOrderLog(50, pole)));

        (ToolRun first, ToolRun second) = (await Search(0.9), await Search(-0.9));

        Assert.NotEqual(first.TestRmse(), second.TestRmse());
        Assert.Equal(first.Json.GetProperty("candidates").GetRawText(), second.Json.GetProperty("candidates").GetRawText());
    }

    [SkippableFact]
    public async Task The_model_chosen_for_the_cascaded_tanks_errs_by_at_most_650_millivolts()
    {
        const string Flags = "--inputs uEst --outputs yEst --test-inputs uVal --test-outputs yVal --warmup 50 --budget 9999 --no-certify";

        Assert.InRange((await ToolRun.Of("search", Repository.Shared("data/cascaded-tanks.csv"), Flags, "--json")).TestRmse(), 0, 0.65);
    }

    [Fact]
    public async Task Dead_time_is_found_costs_no_delay_and_is_declared_so_that_it_builds()
    {
        const string Flags = "--inputs u --outputs y --rows :130 --test-rows 130: --budget 9999 --no-certify --json";
        ToolRun run = await ToolRun.Of("search", Repository.Reference("logs/dead13.csv"), Flags);
        string code = run.Json.GetProperty("attributes").GetString();
        using var project = new TestProject(code);

        Assert.Equal(13, run.Json.GetProperty("deadTimes")[0].GetInt32());
        Assert.InRange(run.Json.GetProperty("delay").GetInt32(), 1, ProcessSearch.LongestDelay);
        Assert.InRange(run.TestRmse(), 0, 0.002);
        Assert.Equal(0, run.Json.GetProperty("warnings").GetArrayLength());
        Assert.Contains("DeadTime = 13)]", code);
        project.Build().Reports();
    }

    [Fact]
    public async Task The_sample_time_is_printed_the_findings_are_drawn_and_the_command_for_tune_has_the_same_data()
    {
        string[] rows = ToolRun.FirstOrderLog(60, header: "u,<b>y$").Split('\n');
        rows[30] = "0,Bad";
        string log = _folder.Write("a b.csv", string.Concat(rows[..^1].Select((row, k) => $"{(k == 0 ? "t (ms)" : 250 * k)},{row}\n")));
        string page = _folder.PathOf("search.html");

        ToolRun run = await ToolRun.Of("search", log, "--inputs u --outputs <b>y$ --rows 2: --missing=-1 --no-certify --report", page);

        Assert.Contains("Sample time: 0.25 s", run.Output);
        Assert.Contains("[KoopmanSystem(SampleTime = 0.25)]", run.Output);
        Assert.Contains("--inputs u --outputs '<b>y$' --rows 2: --sample-time 0.25 --missing=-1 -o Servo.koopman.json", run.Output);
        string html = File.ReadAllText(page);
        Assert.Equal((3, 2), (html.Split("<figure>").Length - 1, html.Split("</b> gap</span>").Length - 1));
        Assert.Contains("line 31, column 3", html);
        Assert.DoesNotContain("<b>y", html);
        Assert.Equal(2, (await ToolRun.Of("search", log, "--inputs u --outputs 3 --report", log)).Code);
    }

    [SkippableFact]
    public async Task The_model_chosen_for_the_TCLab_errs_by_less_than_the_best_plain_one()
    {
        const string Flags = "--inputs 2,3 --outputs 4,5 --rows :150 --test-rows 150: --warmup 10 --budget 9999 --no-certify --json";
        ToolRun run = await ToolRun.Of("search", Repository.Shared("data/tclab-mimo.txt"), Flags);

        Assert.InRange(run.TestRmse(0), 0, 4.02);
        Assert.InRange(run.TestRmse(1), 0, 1.96);
    }

    [Fact]
    public async Task A_log_too_short_to_split_is_refused()
    {
        ToolRun run = await ToolRun.Of("search", _folder.Write("log.csv", ToolRun.FirstOrderLog(6)), "--inputs u --outputs y");

        Assert.Equal(1, run.Code);
        Assert.Contains("too few to search", run.Error);
    }
}
