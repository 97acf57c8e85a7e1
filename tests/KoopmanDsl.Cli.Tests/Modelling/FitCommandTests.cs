using System.Text.Json;

namespace KoopmanDsl.Cli.Tests.Modelling;

public sealed class FitCommandTests : IDisposable
{
    private const string Columns = "--inputs u --outputs y";

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Json_holds_the_matrices_of_several_logs_and_the_error_on_a_test()
    {
        string[] logs = [.. new[] { 101, 100, 37 }.Select(rows => _folder.Write($"{rows}.csv", ToolRun.FirstOrderLog(rows, seed: rows)))];

        ToolRun run = await ToolRun.Of("fit", logs[2], $"{Columns} --nominal u=0,y=0 --json --test", logs[0], logs[0], logs[1]);

        Assert.Equal((0, ""), (run.Code, run.Error));
        JsonElement json = run.Json;
        Assert.Equal([2, 5, 235], new[] { "size", "rank", "samples" }.Select(name => json.GetProperty(name).GetInt32()));
        Assert.Equal(0.5, json.GetProperty("A")[1][0].GetDouble(), 1e-12);
        Assert.Equal(0.9, json.GetProperty("A")[1][1].GetDouble(), 1e-12);
        Assert.Equal(1, json.GetProperty("B0")[0][0].GetDouble(), 1e-12);
        Assert.Equal(0, json.GetProperty("BTilde")[1][1].GetDouble(), 1e-12);
        Assert.InRange(run.TestRmse(), 0, 1e-12);
    }

    [Theory]
    [InlineData("--warmup 40", 60)]
    [InlineData("--restart 5", 99)]
    public async Task Without_a_test_set_the_runs_are_made_on_the_training_rows(string flag, int steps)
    {
        ToolRun run = await ToolRun.Of("fit", Log(100), $"{Columns} --nominal u=0,y=0 {flag}");

        Assert.Contains($"over {steps} steps", run.Output);
        Assert.Contains("training rows", run.Error);
    }

    [Fact]
    public async Task No_inputs_are_needed_and_the_nominal_is_the_mean()
    {
        ToolRun run = await ToolRun.Of("fit", _folder.Write("log.csv", "y\n4\n2\n4\n2\n4\n2\n"), "--outputs y --test-rows 1: --json");

        Assert.Equal(3, run.Json.GetProperty("nominal").GetProperty("y").GetDouble());
        Assert.Equal(-1, run.Json.GetProperty("A")[0][0].GetDouble(), 1e-12);
        Assert.Equal(0, run.Json.GetProperty("B0")[0].GetArrayLength());
        Assert.InRange(run.TestRmse(), 0, 1e-12);
    }

    [Fact]
    public async Task The_free_run_starts_after_the_warmup()
    {
        string test = _folder.Write("test.csv", "a,b\n0,7\n0,1\n0,0.9\n0,1.81\n");
        string flags = $"{Columns} --nominal u=0,y=0 --test-inputs a --test-outputs b --warmup 2 --json --test";

        Assert.Equal(Math.Sqrt(0.5), (await ToolRun.Of("fit", Log(50), flags, test)).TestRmse(), 1e-10);
    }

    [Fact]
    public async Task A_free_run_that_diverges_names_its_step_and_prints_no_NaN()
    {
        string test = _folder.Write("test.csv", "u,y\n" + string.Concat(Enumerable.Repeat("0,1\n", 2000)));

        ToolRun run = await ToolRun.Of("fit", Log(12, pole: 2), $"{Columns} --nominal u=0,y=0 --json --test", test);

        Assert.Equal((0, JsonValueKind.Null), (run.Code, run.Json.GetProperty("testRmse")[0].ValueKind));
        Assert.InRange(run.Json.GetProperty("divergedAt").GetInt32(), 15, 19);
        Assert.Contains($"diverges at step {run.Json.GetProperty("divergedAt")}", run.Error);
    }

    [Fact]
    public async Task Too_few_rows_are_refused_with_the_true_minimum()
    {
        ToolRun refused = await ToolRun.Of("fit", Log(10), $"{Columns} --delay 2");

        Assert.Equal(1, refused.Code);
        Assert.Contains("at least 11 rows", refused.Error);
        Assert.Equal(0, (await ToolRun.Of("fit", Log(11), $"{Columns} --delay 2")).Code);
        Assert.Equal(0, (await ToolRun.Of("fit", Log(10), $"{Columns} --delay 2 --underdetermined")).Code);
    }

    [Fact]
    public async Task A_constant_input_is_named_and_the_model_is_printed()
    {
        ToolRun run =
            await ToolRun.Of("fit", _folder.Write("log.csv", "u,y\n" + string.Concat(Enumerable.Repeat("0.1,4\n0.1,2\n", 9))), Columns);

        Assert.Contains("'u' is constant", run.Error);
        Assert.Matches(@"Rank: +1 of 5(.|\n)*-1  y_1", run.Output);
    }

    [Theory]
    [InlineData("--inputs u", 2, "--outputs")]
    [InlineData($"{Columns} --dealy 2", 2, "no option '--dealy'")]
    [InlineData($"{Columns} --delay 0", 2, "1 or more")]
    [InlineData($"{Columns} --ridge 0,5", 2, "such as 0.5")]
    [InlineData($"{Columns} --model cubic", 2, "bilinear or linear")]
    [InlineData($"{Columns} --rows 9", 2, "no range of rows")]
    [InlineData($"{Columns} --nominal z=1", 2, "for one of u, y")]
    [InlineData("--inputs u --outputs z", 1, "Choose among 'u', 'y'")]
    [InlineData($"{Columns} --test absent.csv", 1, "No file matches")]
    [InlineData($"{Columns} --test-rows 0:1", 1, "at least 2 rows")]
    [InlineData($"{Columns} --delay 50 --degree 9", 1, "the limit is 2000")]
    public async Task A_mistake_gives_a_message_an_exit_code_and_no_trace(string flags, int code, string words)
    {
        ToolRun run = await ToolRun.Of("fit", Log(50), flags, "--json");

        Assert.Equal(code, run.Code);
        Assert.Contains(words, run.Json.GetProperty("error").GetString());
        Assert.Matches(@"^error: .*\n$", run.Error);
    }

    [Theory]
    [InlineData("fit")]
    [InlineData("search")]
    public async Task Help_has_examples_and_cancelling_gives_130(string command)
    {
        Assert.Matches($@"Examples:\s+koopman {command} ", (await ToolRun.Of([command, "--help"], default)).Output);
        Assert.Equal(130, (await ToolRun.Of([command, Log(50), .. Columns.Split(' ')], new CancellationToken(canceled: true))).Code);
    }

    [SkippableTheory]
    [InlineData("105712:127400", 0.335)]
    [InlineData("100:40575", 0.683)]
    [InlineData("100:32100", 0.365)]
    public async Task Silverbox_gives_the_errors_of_the_independent_implementation(string rows, double millivolts)
    {
        string flags = $"--inputs V1 --outputs V2 --rows 40650:105712 --delay 2 --degree 3 --test-rows {rows} --warmup 50 --json";

        Assert.Equal(millivolts, 1000 * (await ToolRun.Of("fit", Repository.Shared("data/silverbox.csv"), flags)).TestRmse(), 0.0005);
    }

    private string Log(int rows, double pole = 0.9) => _folder.Write("log.csv", ToolRun.FirstOrderLog(rows, pole));
}
