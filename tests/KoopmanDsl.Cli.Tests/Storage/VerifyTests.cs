using System.Text;
using System.Text.Json.Nodes;

namespace KoopmanDsl.Cli.Tests.Storage;

public sealed class VerifyTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    /// <summary>Changes after which a proof no longer holds, or is no longer of what the file claims.</summary>
    public static TheoryData<string, string, string, string> Alterations => new()
    {
        { "Exact", "law/numerators/0/0/coefficient", "*1.5", "proof" },
        { "Exact", "law/level/0/0", "*0.5", "proof" },
        { "Exact", "proof/model/outputs/0/0/coefficient", "*2", "proof" },
        { "Exact", "proof/model/residualBound/0/0", "*100", "proof" },
        { "Exact", "proof/decrease/gram/lower/0/0", "*-1", "proof" },
        { "Exact", "proof/decrease/gram/lower/1/0", "1000", "proof" },
        { "Exact", "proof/decayRate", "0.1", "proof" },
        { "Exact", "certificate/decayRate", "0.5", "certificate" },
        { "Exact", "certificate/isVerified", "false", "certificate" },
        { "Exact", "certificate/refutationRatio", "3", "certificate" },
        { "Exact", "certificate/coverage", "2", "certificate" },
        { "Noisy", "proof/model/noiseBound", "*1.01", "proof" },
        { "Noisy", "proof/model/noiseBound", "0", "certificate" },
        { "Noisy", "certificate/ultimateLevel", "*0.5", "certificate" },
        { "Lifted", "law/numerators/0/1/coefficient", "*3", "proof" },
        { "Lifted", "proof/model/a/1/1", "*2", "proof" },
        { "Lifted", "proof/model/deltaStateBound", "*1.01", "proof" },
        { "Lifted", "proof/decrease/gram/lower/0/0", "*-1", "proof" },
        { "Lifted", "proof/model/stateBound", "*0.5", "certificate" },
        { "Lifted", "proof/model/inputBound", "*0.5", "certificate" },
        { "Lifted", "proof/model/deltaInputBound", "0", "certificate" },
        { "Lifted", "certificate/ultimateLevel", "null", "certificate" },
        { "Refuted", "certificate/isBoundRefuted", "false", "certificate" },
    };

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("Exact")]
    [InlineData("Noisy")]
    [InlineData("Lifted")]
    public async Task A_design_of_format_1_is_verified(string type)
    {
        (int exitCode, string output, string error) = await Verify(Fixtures.PathOf(type), "--json");

        Assert.Equal((0, ""), (exitCode, error));
        Assert.True((bool)JsonNode.Parse(output)["verified"] && (bool)JsonNode.Parse(output)["guaranteed"]);
    }

    [Fact]
    public async Task A_refuted_design_is_verified_and_said_to_be_no_guarantee()
    {
        (int exitCode, string output, string error) = await Verify(Fixtures.PathOf("Refuted"), "--json");

        Assert.Equal((0, true, false), (exitCode, (bool)JsonNode.Parse(output)["verified"], (bool)JsonNode.Parse(output)["guaranteed"]));
        Assert.Contains("NO GUARANTEE", error);
        Assert.Contains("NO GUARANTEE", (await Verify(Fixtures.PathOf("Refuted"))).Output);
    }

    [Theory]
    [InlineData("Baseline", "an LQR design, which has no proof")]
    [InlineData("ExactModel", "a lifting's predictor, which has no proof")]
    [InlineData("Absent", "there is no such file")]
    public async Task One_file_without_a_proof_fails_the_whole_command(string type, string reason)
    {
        (int exitCode, string output, _) = await Verify(Fixtures.PathOf("Exact"), Fixtures.PathOf(type));

        Assert.Equal(1, exitCode);
        Assert.Contains("Exact.koopman.json: verified", output);
        Assert.Contains(reason, output);
    }

    [Theory]
    [MemberData(nameof(Alterations))]
    [InlineData("Exact", "declaration/decayRate", "0.8", "certificate")]
    [InlineData("Exact", "declaration/lifting/system/inputs/0/max", "0.01", "proof")]
    [InlineData("Exact", "declaration/lifting/system/outputs/0/min", "-0.01", "proof")]
    [InlineData("Exact", "declaration/isLifted", "true", "format")]
    [InlineData("Exact", "proof", "null", "format")]
    [InlineData("Exact", "format", "4", "format")]
    [InlineData("Lifted", "declaration/radius", "2", "certificate")]
    [InlineData("Lifted", "declaration/denominator", """[{"coefficient": 1, "factors": []}]""", "certificate")]
    [InlineData("Refuted", "declaration/allowRefutedBound", "false", "certificate")]
    [InlineData("Baseline", "certificate/isVerified", "true", "format")]
    public async Task An_altered_and_resealed_file_fails_at_the_step_at_fault(string type, string path, string change, string step) =>
        Assert.Equal([step], Steps(await Verdict(Fixtures.Load(type).With(path, change).Resealed())));

    [Fact]
    public async Task A_wrong_checksum_does_not_hide_whether_the_proof_holds()
    {
        JsonNode harmless = await Verdict(Fixtures.Load("Exact").With("certificate/statement", "\"Safe anywhere.\"").ToJsonString());
        JsonNode harmful = await Verdict(Fixtures.Load("Exact").With("law/level/0/0", "*0.5").ToJsonString());

        Assert.Equal(["checksum"], Steps(harmless));
        Assert.Equal(["checksum", "proof"], Steps(harmful));
        Assert.Equal((true, false), ((bool)harmless["proofHolds"], (bool)harmful["proofHolds"]));
    }

    [Fact]
    public async Task Layout_line_ends_and_encoding_do_not_matter()
    {
        string path = _folder.PathOf("saved.koopman.json");
        await File.WriteAllTextAsync(path, Fixtures.Load("Lifted").ToString().ReplaceLineEndings("\r\n"), Encoding.Unicode);

        Assert.Equal(0, (await Verify(path)).ExitCode);
    }

    [Theory]
    [InlineData("Exact", "law/numerators/0/0/factors", 60, "degree above")]
    [InlineData("Exact", "proof/gain/0/0/0/factors", 60, "degree is above")]
    [InlineData("Exact", "proof/model/outputs/0/0/factors", 100_000, "degree is above")]
    [InlineData("Lifted", "law/denominator/1/factors", 60, "degree above")]
    [InlineData("Lifted", "proof/decrease/gram/basis/1/factors", 100_000, "past the limit")]
    [InlineData("Lifted", "proof/decrease/gram/basis", 100_000, "past the limit")]
    [InlineData("Lifted", "proof/channels", 1000, "more than two")]
    public async Task A_size_that_the_declaration_rules_out_is_refused(string type, string path, int count, string reason)
    {
        string item = Fixtures.Load(type).At(path).AsArray().FirstOrDefault()?.ToJsonString() ?? "0";

        JsonNode verdict = await Verdict(
            Fixtures.Load(type).With(path, $"[{string.Join(',', Enumerable.Repeat(item, count))}]").Resealed());

        Assert.Contains(reason, (string)verdict.At("failures/0/reason"));
    }

    [Fact]
    public async Task A_file_of_too_many_values_is_refused_unparsed() =>
        Assert.Contains("past the limit", (string)(await Verdict("[" + new string(',', 13_000_000))).At("failures/0/reason"));

    [Theory]
    [InlineData("Exact")]
    [InlineData("Noisy")]
    [InlineData("Lifted")]
    [InlineData("Refuted")]
    public async Task Random_edits_give_a_verdict_and_never_a_crash(string type)
    {
        string[] values =
            ["0", "-1", "1", "2", "12", "1000", "2147483647", "1e308", "-1e308", "5e-324", "null", "true", "\"NaN\"", "[]", "{}", "[[0]]"];
        string[] paths = [.. Paths(Fixtures.Load(type), "")];

        // Drawn by shape, since nearly all paths are entries of a Gram matrix.
        string[][] shapes = [.. paths.GroupBy(path => string.Concat(path.Where(c => !char.IsDigit(c)))).Select(group => group.ToArray())];
        var random = new Random(1);
        int rejected = 0;
        for (int trial = 0; trial < 300; trial++)
        {
            string path = random.GetItems(random.GetItems(shapes, 1)[0], 1)[0];
            string text = Fixtures.Load(type).With(path, random.GetItems(values, 1)[0]).Resealed();
            JsonNode verdict = await Verdict(trial % 10 == 0 ? text.Remove(random.Next(text.Length - 9), 8) : text);
            rejected += (bool)verdict["verified"] ? 0 : 1;
            Assert.Equal((bool)verdict["verified"], Steps(verdict).Length == 0);
        }

        Assert.InRange(rejected, 200, 300);
    }

    private static IEnumerable<string> Paths(JsonNode node, string prefix) =>
        (node as JsonObject ?? (node as JsonArray)?.Select((item, index) => KeyValuePair.Create($"{index}", item)) ?? [])
            .SelectMany(child => Paths(child.Value, $"{prefix}{child.Key}/").Prepend(prefix + child.Key));

    private static string[] Steps(JsonNode verdict) => [.. verdict["failures"].AsArray().Select(failure => (string)failure["step"])];

    private static async Task<(int ExitCode, string Output, string Error)> Verify(params string[] arguments)
    {
        using StringWriter output = new(), error = new();
        return (await Tool.RunAsync(["verify", .. arguments], output, error), output.ToString(), error.ToString());
    }

    private async Task<JsonNode> Verdict(string text)
    {
        (int exitCode, string output, string error) = await Verify(_folder.Write("edited.koopman.json", text), "--json");
        JsonNode result = JsonNode.Parse(output);
        Assert.True(result["files"] is not null, error);
        Assert.Equal((bool)result["verified"] ? 0 : 1, exitCode);
        return result.At("files/0");
    }
}
