using KoopmanDsl.Cli.Modelling;
using KoopmanDsl.Cli.Storage;
using KoopmanDsl.Cli.Terminal;
using KoopmanDsl.Cli.Tests.Build;
using KoopmanDsl.Design.Storage;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Storage;
using static System.FormattableString;

namespace KoopmanDsl.Cli.Tests.Modelling;

/// <summary>On a simulated log of y⁺ = 0.8y + 0.2u + 0.1d, from rest.</summary>
public sealed class SafetyFlagTests(SafetyFlagTests.Tuned tuned) : IClassFixture<SafetyFlagTests.Tuned>
{
    private const string Columns = "--inputs u --outputs y --disturbances d";

    private StoredFile File => StoredText.Read(tuned.Path).File;

    private LiftingDeclaration Lifting => ((DesignDeclaration)File.Declaration).Lifting;

    [Fact]
    public void Each_flag_reaches_the_stored_declaration()
    {
        SignalDeclaration y = Lifting.Outputs[0], d = Lifting.Disturbances[0];

        Assert.Equal([-1.5, 360, -20, 150, null, 5], [Lifting.Inputs[0].Safe, y.Period, y.ValidMin, y.ValidMax, d.ValidMin, d.ValidMax]);
        Assert.Equal([("u", 0.0), ("d", 0.0)], Lifting.Logs[0].Before);
        Assert.Equal(7, File.Law.TimeoutSamples);
    }

    [Fact]
    public void The_printed_declarations_keep_the_stored_design_and_then_build_locked()
    {
        using var project = new TestProject(tuned.Run.Json.GetProperty("attributes").GetString());
        project.Write("Servo.koopman.json", System.IO.File.ReadAllText(tuned.Path));

        Assert.False(project.Build().Designed);
        project.Clean();
        project.Settings["locked"] = "true";
        Assert.DoesNotContain(project.Build().Diagnostics, diagnostic => diagnostic.StartsWith("error", StringComparison.Ordinal));
        Assert.Equal(System.IO.File.ReadAllText(tuned.Path), project.Read("Servo.koopman.json"));
    }

    [Theory]
    [InlineData("--safe y=0", "--safe names 'y'")]
    [InlineData("--safe u=3", "give the true ones with --limits")]
    [InlineData("--safe u=3 --limits u=-2:2", "Move it inside")]
    [InlineData("--safe u=0,U=1", "twice")]
    [InlineData("--safe u", "name=number")]
    [InlineData("--period u=360", "--period names 'u'")]
    [InlineData("--period y=0", "one whole turn")]
    [InlineData("--valid u=0:1", "--valid names 'u'")]
    [InlineData("--valid y=1:0", "low below high")]
    [InlineData("--valid y=:", "low below high")]
    [InlineData("--valid y=low:1", "low below high")]
    [InlineData("--valid y=-9:9 --nominal y=10", "above the operating point")]
    [InlineData("--before y=0", "--before names 'y'")]
    [InlineData("--timeout 0", "--timeout is 0")]
    [InlineData("--timeout 1e300", "at most 10000000 samples")]
    public async Task A_mistake_is_named(string flags, string reason)
    {
        ToolRun run = await ToolRun.Of("tune", tuned.Log, $"{Columns} {flags} --json -o", tuned.Path + ".other");

        Assert.Equal(2, run.Code);
        Assert.Contains(reason, run.Json.GetProperty("error").GetString());
    }

    [Fact]
    public async Task A_search_hands_the_flags_on()
    {
        const string Flags = "--valid y=:150 --period y=360 --before u=0";

        ToolRun run = await ToolRun.Of("search", tuned.Log, $"--inputs u --outputs y {Flags} --budget 0 --no-certify --json");

        Assert.Contains(Flags, run.Json.GetProperty("tune").GetString());
        Assert.Contains("Period = 360, ValidMax = 150", run.Json.GetProperty("attributes").GetString());
    }

    [Fact]
    public void The_default_file_is_not_replaced_for_other_logs_or_columns()
    {
        LiftingDeclaration elsewhere = Lifting with { Logs = [Lifting.Logs[0] with { Path = "oven.csv" }] };
        LiftingDeclaration renamed = Lifting with { System = Lifting.System.WithEachSignal(s => s with { Name = s.Name + "2" }) };

        Assert.Contains("-o", Assert.Throws<UsageException>(() => EarlierDesign.At(tuned.Path, elsewhere)).Message);
        Assert.Throws<UsageException>(() => EarlierDesign.At(tuned.Path, renamed));
    }

    [Fact]
    public void The_default_file_is_kept_as_a_copy_where_the_same_log_now_holds_other_data()
    {
        Invocation quiet = new(TextWriter.Null, TextWriter.Null, IsJson: false, default);
        string[] Copies() => Directory.GetFiles(Path.GetDirectoryName(tuned.Path), "*.bak");

        EarlierDesign.At(tuned.Path, Lifting).KeepUnlessFrom(File.DataHash, quiet);
        Assert.Empty(Copies());
        EarlierDesign.At(tuned.Path, Lifting).KeepUnlessFrom("other", quiet);
        Assert.Equal(System.IO.File.ReadAllText(tuned.Path), System.IO.File.ReadAllText(Assert.Single(Copies())));
    }

    public sealed class Tuned : IAsyncLifetime, IDisposable
    {
        private readonly ScratchFolder _folder = new();

        public string Log => _folder.PathOf("log.csv");

        public string Path => _folder.PathOf("Servo.koopman.json");

        internal ToolRun Run { get; private set; }

        public async Task InitializeAsync()
        {
            (Random random, double u, double d, double y) = (new(1), 0, 0, 0);
            _folder.Write("log.csv", "u,d,y\n" + string.Concat(Enumerable.Range(0, 400).Select(k =>
            {
                u = random.Next(8) == 0 ? 4 * (random.NextDouble() - 0.5) : u;
                d = random.Next(12) == 0 ? random.NextDouble() - 0.5 : d;
                string row = Invariant($"{u},{d},{y + (0.01 * (random.NextDouble() - 0.5))}\n");
                y = (0.8 * y) + (0.2 * u) + (0.1 * d);
                return row;
            })));
            const string Flags = "--limits u=-2:2 --safe u=-1.5 --period y=360 --valid y=-20:150,d=:5 --before d=0,u=0 --timeout 0.07";
            Run = await ToolRun.Of("tune", Log, $"{Columns} {Flags} --sample-time 0.01 --json -o", Path);
            Assert.True(Run.Code == 0, Run.Error);
        }

        public Task DisposeAsync() => Task.CompletedTask;

        public void Dispose() => _folder.Dispose();
    }
}
