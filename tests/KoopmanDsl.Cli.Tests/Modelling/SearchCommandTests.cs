using System.Text.Json;
using KoopmanDsl.Cli.Modelling;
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
    public async Task A_log_too_short_to_split_is_refused()
    {
        ToolRun run = await ToolRun.Of("search", _folder.Write("log.csv", ToolRun.FirstOrderLog(6)), "--inputs u --outputs y");

        Assert.Equal(1, run.Code);
        Assert.Contains("too few to search", run.Error);
    }
}
