using System.Text.Json;

namespace KoopmanDsl.Cli.Tests;

public sealed class SdpCommandTests : IDisposable
{
    /// <summary>Minimise x with [[x, 1.5], [1.5, x]] ⪰ 0.</summary>
    private const string Solvable = "1\n1\n2\n1\n0 1 1 2 -1.5\n1 1 1 1 1\n1 1 2 2 1\n";

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Json_holds_the_status_the_objective_and_the_time()
    {
        (int code, string output, _) = await Run(Solvable, "--json");

        JsonElement json = JsonElement.Parse(output);
        Assert.Equal(0, code);
        Assert.Equal("Optimal", json.GetProperty("status").GetString());
        Assert.Equal(1.5, json.GetProperty("objective").GetDouble(), 1e-7);
        Assert.Equal(1.5, json.GetProperty("x")[0].GetDouble(), 1e-7);
        Assert.True(json.GetProperty("seconds").GetDouble() > 0);
    }

    [Fact]
    public async Task Text_leads_with_the_status()
    {
        (_, string output, _) = await Run(Solvable);

        Assert.Matches(@"^Optimal: .*\s+Objective +1\.5", output);
    }

    [Theory]
    [InlineData("1\n1\n-2\n1\n0 1 1 1 1\n1 1 1 1 1\n1 1 2 2 -1\n", "PrimalInfeasible")]
    [InlineData("1\n1\n1\n-1\n1 1 1 1 1\n", "DualInfeasible")]
    public async Task An_infeasible_problem_is_named_and_has_no_objective(string text, string status)
    {
        (int code, string output, _) = await Run(text, "--json");

        JsonElement json = JsonElement.Parse(output);
        Assert.Equal(0, code);
        Assert.Equal(status, json.GetProperty("status").GetString());
        Assert.Equal(JsonValueKind.Null, json.GetProperty("objective").ValueKind);
    }

    [Theory]
    [InlineData("1\n1\n2\n1\n1 1 3 1 1\n", "problem.dat-s, line 5")]
    [InlineData("1\n1\n2000000\n1\n1 1 1 1 1\n", "GB")]
    [InlineData(null, "There is no file")]
    public async Task Bad_input_gets_a_message_and_no_trace(string? text, string message)
    {
        (int code, _, string error) = await Run(text);

        Assert.Equal(1, code);
        Assert.Contains(message, error);
        Assert.Single(error.Trim().Split('\n'));
    }

    [Fact]
    public async Task An_unknown_solver_is_a_usage_error()
    {
        (int code, _, string error) = await Run(Solvable, "--solver", "other");

        Assert.Equal(2, code);
        Assert.Contains("csdp", error);
    }

    private async Task<(int Code, string Output, string Error)> Run(string? text, params string[] options)
    {
        string file = text is null ? _folder.PathOf("missing.dat-s") : _folder.Write("problem.dat-s", text);
        using StringWriter output = new(), error = new();
        int code = await Tool.RunAsync(["sdp", file, .. options], output, error);
        return (code, output.ToString(), error.ToString());
    }
}
