using System.Text.Json;
using KoopmanDsl.Cli.Storage;
using KoopmanDsl.Cli.Tests.Build;
using KoopmanDsl.Cli.Tests.Storage;
using KoopmanDsl.Design.Storage;
using static System.FormattableString;

namespace KoopmanDsl.Cli.Tests.Modelling;

/// <summary>On a simulated log of y⁺ = 0.9y + 0.1u + 0.3d, with two samples of dead time in u.</summary>
public sealed class TuneCommandTests(TuneCommandTests.Tuned tuned) : IClassFixture<TuneCommandTests.Tuned>, IDisposable
{
    private const string Flags = "--inputs u --outputs y --disturbances d --limits u=-2:2 --time t";

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_stored_design_is_verified_and_exported_in_both_precisions()
    {
        JsonElement result = tuned.Run.Json;

        Assert.Equal(
            (0, true, 0), (tuned.Run.Code, result.GetProperty("verified").GetBoolean(), result.GetProperty("warnings").GetArrayLength()));
        Assert.Contains("...", tuned.Run.Error);
        Assert.Equal(0, (await ToolRun.Of(["verify", tuned.Path], default)).Code);
        Assert.Equal(0, (await ToolRun.Of("export", tuned.Path, "--to c --single -o", _folder.Path)).Code);
        Assert.Contains("Sample time: 0.5 s", await File.ReadAllTextAsync(_folder.PathOf("servo.h")));
    }

    [Theory]
    [InlineData(0, "u", 1, 1)]
    [InlineData(1, "d", 3, 0)]
    public void The_process_is_the_true_plant_in_seconds(int index, string input, double gain, double deadTime)
    {
        JsonElement path = tuned.Run.Json.GetProperty("process")[index];

        Assert.Equal((input, "y"), (path.GetProperty("input").GetString(), path.GetProperty("output").GetString()));
        foreach ((string name, double truth) in new[] { ("gain", gain), ("deadTime", deadTime), ("timeConstant", -0.5 / Math.Log(0.9)) })
        {
            Assert.Equal(truth, path.GetProperty(name).GetDouble(), 0.03 * Math.Max(truth, 2));
            Assert.InRange(truth, path.GetProperty($"{name}Range")[0].GetDouble(), path.GetProperty($"{name}Range")[1].GetDouble());
        }
    }

    [Fact]
    public async Task A_PID_design_has_the_settings_of_the_laws_rival_and_only_those_are_verified()
    {
        string path = _folder.PathOf("Servo.koopman.json");
        ToolRun run = await ToolRun.Of("tune", tuned.Log, Flags + " --pid --json -o", path);
        JsonElement loop = Assert.Single(run.Json.GetProperty("pid").EnumerateArray());
        string retyped = _folder.Write(
            "Retyped.koopman.json", System.Text.Json.Nodes.JsonNode.Parse(File.ReadAllText(path)).With("law/pid/0/kp", "*2").Resealed());
        using var project = new TestProject(run.Json.GetProperty("attributes").GetString());
        File.Copy(path, project.PathOf("Servo.koopman.json"));

        Assert.Equal(
            ["input", "output", "kp", "ti", "td", "filterTime", "setPointWeight"], loop.EnumerateObject().Select(member => member.Name));
        Assert.Equal(("u", "y"), (loop.GetProperty("input").GetString(), loop.GetProperty("output").GetString()));
        Assert.True(JsonElement.DeepEquals(tuned.Run.Json.GetProperty("pid")[0], loop));
        Assert.InRange(tuned.Run.Json.GetProperty("errorOverPid").GetProperty("all").GetDouble(), 0.1, 1);
        Assert.False(project.Build().Reports().Designed);
        Assert.Equal(0, (await ToolRun.Of("export", path, "--to c --single -o", _folder.Path)).Code);
        Assert.Matches(Invariant($@"Kp\W+{loop.GetProperty("kp")}"), await File.ReadAllTextAsync(_folder.PathOf("servo.h")));
        Assert.Contains("not those of its PID settings", (await ToolRun.Of("verify", retyped, "--json")).Output);
    }

    [Fact]
    public async Task A_warning_about_the_log_shows_in_the_first_line_and_on_the_page()
    {
        string[] lines = await File.ReadAllLinesAsync(tuned.Log);
        string log = _folder.Write("gap.csv", string.Join('\n', [.. lines[..300], .. lines[320..]])), page = _folder.PathOf("page.html");

        ToolRun run = await ToolRun.Of("tune", log, Flags, "-o", _folder.PathOf("Servo.koopman.json"), "--report", page);

        Assert.Matches(@"^Verified, with warnings.*\nPlant +From u to y: gain (?s:.*)\nTrust +Fair[^.]*the log has gaps", run.Output);
        Assert.Contains("class=\"Doubted\"", await File.ReadAllTextAsync(page));
        Assert.DoesNotContain("gap.csv", run.Output.Split("Wrote")[0]);

        // As for verify and export, only a refuted assumption takes the guarantee away.
        ToolRun report = await ToolRun.Of("report", _folder.PathOf("Servo.koopman.json"), "--json");
        Assert.True(report.Json.GetProperty("guaranteed").GetBoolean());
    }

    [Fact]
    public void The_printed_declarations_build_with_the_stored_design_as_it_is()
    {
        using var project = new TestProject(tuned.Run.Json.GetProperty("attributes").GetString());
        File.Copy(tuned.Path, project.PathOf("Servo.koopman.json"));

        Assert.False(project.Build().Reports().Designed);
        Assert.Equal(File.ReadAllText(tuned.Path), project.Read("Servo.koopman.json"));
        Assert.Equal(
            StoredText.Read(tuned.Path).File.Root["model"].ToString(),
            StoredText.Read(project.PathOf("Model.koopman.json")).File.Root["model"].ToString());
    }

    [Theory]
    [InlineData("law/gains/0/0/0/coefficient", "*30", "proof")]
    [InlineData("proof/decayRate", "0.01", "proof")]
    [InlineData("law/actuators/0/max", "3", "certificate")]
    [InlineData("law/window/signals/2/curve", """{"readings":[-99,0,99],"values":[-99,0,297]}""", "certificate")]
    [InlineData("law/window/signals/0/curve", """{"readings":[-1,0,1],"values":[-1,0,9]}""", "certificate")]
    [InlineData("certificate/decayRate", "0.5", "certificate")]
    [InlineData("declaration/controlled", "[]", "format")]
    [InlineData("proof", "null", "format")]
    public async Task An_altered_design_fails_at_the_step_at_fault(string path, string change, string step)
    {
        string altered = _folder.Write(
            "Altered.koopman.json", System.Text.Json.Nodes.JsonNode.Parse(File.ReadAllText(tuned.Path)).With(path, change).Resealed());

        ToolRun run = await ToolRun.Of("verify", altered, "--json");

        Assert.Equal((1, step), (run.Code, run.Json.GetProperty("files")[0].GetProperty("failures")[0].GetProperty("step").GetString()));
    }

    [Theory]
    [InlineData("--inputs u --outputs y,d", 1, "more outputs to control (2) than inputs (1)")]
    [InlineData("--inputs u --outputs z", 1, "no column")]
    [InlineData("--inputs u --outputs y --rows 0:6", 1, "Record more")]
    [InlineData("--outputs y --disturbances d", 2, "--inputs")]
    [InlineData("--inputs u --outputs y --limits v=0:1", 2, "--limits names 'v'")]
    [InlineData("--inputs u --outputs y --limits u=1:0", 2, "low below high")]
    [InlineData("--inputs u --outputs y --controlled u", 2, "--controlled names 'u'")]
    [InlineData("--inputs u --outputs y --max-sensitivity 0.5", 2, "above 1")]
    [InlineData("--inputs u --outputs y --pid --pi", 2, "Give one of them")]
    [InlineData("--inputs u --outputs y --disturbances u", 2, "twice")]
    public async Task A_mistake_is_named_and_the_earlier_design_stays(string flags, int code, string reason)
    {
        string earlier = _folder.Write("Servo.koopman.json", await File.ReadAllTextAsync(tuned.Path));

        ToolRun run = await ToolRun.Of("tune", tuned.Log, flags + " --json -o", earlier);

        Assert.Equal(code, run.Code);
        Assert.Contains(reason, run.Json.GetProperty("error").GetString());
        Assert.Equal(await File.ReadAllTextAsync(tuned.Path), await File.ReadAllTextAsync(earlier));
    }

    [Fact]
    public async Task The_report_never_takes_the_place_of_the_design()
    {
        string path = _folder.PathOf("Servo.koopman.json");

        Assert.Equal(2, (await ToolRun.Of("tune", tuned.Log, Flags, "-o", path, "--report", path)).Code);
        Assert.False(File.Exists(path));
    }

    [Fact]
    public async Task An_empty_path_is_a_mistake_of_usage() =>
        Assert.Equal(2, (await ToolRun.Of(["export", tuned.Path, "--to", "c", "-o", ""], default)).Code);

    [Theory]
    [InlineData("-o")]
    [InlineData("--report")]
    public async Task The_log_is_never_written_over(string flag)
    {
        string log = _folder.Write("log.csv", await File.ReadAllTextAsync(tuned.Log));

        Assert.Equal(2, (await ToolRun.Of("tune", log, Flags, flag, log)).Code);
        Assert.Equal(await File.ReadAllTextAsync(tuned.Log), await File.ReadAllTextAsync(log));
    }

    public sealed class Tuned : IAsyncLifetime, IDisposable
    {
        private readonly ScratchFolder _folder = new();

        public string Log => _folder.PathOf("log.csv");

        public string Path => _folder.PathOf("designs/Servo.koopman.json");

        internal ToolRun Run { get; private set; }

        public async Task InitializeAsync()
        {
            (Random random, Queue<double> pipe, double u, double d, double y) = (new(1), new([0, 0]), 0, 0, 0);
            _folder.Write("log.csv", "t,u,d,y\n" + string.Concat(Enumerable.Range(0, 1500).Select(k =>
            {
                (u, d) = (
                    random.Next(15) == 0 ? 4 * (random.NextDouble() - 0.5) : u,
                    random.Next(25) == 0 ? 0.6 * (random.NextDouble() - 0.5) : d);
                string row = Invariant($"{k * 0.5},{u},{d},{y + (0.004 * (random.NextDouble() - 0.5))}\n");
                pipe.Enqueue(u);
                y = (0.9 * y) + (0.1 * pipe.Dequeue()) + (0.3 * d);
                return row;
            })));
            Run = await ToolRun.Of("tune", Log, Flags + " --json -o", Path);
        }

        public Task DisposeAsync() => Task.CompletedTask;

        public void Dispose() => _folder.Dispose();
    }
}
