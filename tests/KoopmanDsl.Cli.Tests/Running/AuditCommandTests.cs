using KoopmanDsl.Cli.Tests.Modelling;
using KoopmanDsl.Cli.Tests.Storage;

namespace KoopmanDsl.Cli.Tests.Running;

[Collection(nameof(Heater))]
public class AuditCommandTests(Heater heater)
{
    private const string Header = "time,heat,temp,setpoint";

    [Fact]
    public async Task An_unchanged_plant_fits_and_has_the_expected_error()
    {
        ToolRun run = await Audit(Routine(new()));

        Assert.Equal((0, "", "fits"), (run.Code, run.Error, Verdict(run)));
        Assert.Equal("error", Assert.Single(Findings(run)).Key);
        Assert.Equal(1, Findings(run)["error"], tolerance: 0.03);
    }

    [Theory]
    [InlineData(0.8, 4)]
    [InlineData(1.15, 4)]
    [InlineData(0.8, 5)]
    [InlineData(1, 3)]
    public async Task A_plant_just_outside_the_stored_set_fits_only_by_a_new_proof_and_if_its_loop_settles(double gain, int dead)
    {
        double[][] quiet = heater.Loop(new(gain, dead, Noise: 0), 900, k => k < 9 ? 60 : 61);
        ToolRun run = await Audit(Routine(new(gain, dead)));
        bool settles = quiet[^100..].All(row => Math.Abs(row[2] - 61) < 0.01);

        Assert.Equal(settles ? "fits" : "changed", Verdict(run));
        Assert.Equal(settles, run.Json.GetProperty("proof").GetString() == "widened");
    }

    [Theory]
    [InlineData(1.5, 4, 0.02, 0, "gain", 1.5)]
    [InlineData(1, 8, 0.02, 0, "deadTime", 8)]
    [InlineData(1, 4, 0.2, 0, "noise", 6.5, 0.6)]
    [InlineData(1, 4, 0.02, 5, "sticking", 5, 0.3)]
    public async Task A_change_is_named_with_its_size(
        double gain, int dead, double noise, double sticking, string kind, double size, double tolerance = 0.05)
    {
        ToolRun run = await Audit(Routine(new(gain, dead, noise, sticking)));

        Assert.Equal((1, "changed"), (run.Code, Verdict(run)));
        Assert.Equal([kind], Findings(run).Keys.Intersect(["gain", "deadTime", "noise", "sticking"]));
        Assert.Equal(1, Findings(run)[kind] / size, tolerance);
    }

    [Theory]
    [InlineData(Header)]
    [InlineData("time,heat,temp,other")]
    public async Task A_loop_that_has_lost_its_margin_oscillates_between_its_limits(string header)
    {
        double[][] rows = heater.Loop(new(Gain: 2, DeadSamples: 12), 800, _ => 60);
        int[] rises = [.. Enumerable.Range(200, 600).Where(k => rows[k - 1][2] < 60 && rows[k][2] >= 60)];
        ToolRun run = await Audit(heater.Write("log.csv", header, rows));

        Assert.Equal("changed", Verdict(run));
        Assert.Equal(2.0 * (rises[^1] - rises[0]) / (rises.Length - 1), Findings(run)["oscillation"], tolerance: 6);
        Assert.Equal(rows.Average(row => row[1] is < 0.1 or > 99.9 ? 1.0 : 0), Findings(run)["atLimit"], tolerance: 0.001);
    }

    [Theory]
    [InlineData(1, 1500)]
    [InlineData(1.5, 1500)]
    [InlineData(1, 20)]
    public async Task A_quiet_log_is_uninformative(double gain, int samples)
    {
        ToolRun run = await Audit(heater.Write("log.csv", Header, heater.Loop(new(gain), samples, _ => 60)));

        Assert.Equal((0, "uninformative"), (run.Code, Verdict(run)));
    }

    [Fact]
    public async Task The_command_that_it_prints_gives_a_design_that_fits()
    {
        string log = Routine(new(Gain: 0.5), "new.csv"), fresh = heater.PathOf("Servo.new.koopman.json");
        string tune = (await Audit(log, "--report", heater.PathOf("audit.html"))).Json.GetProperty("tune").GetString();

        Assert.Equal(
            $"koopman tune {log} --inputs heat --outputs temp --limits heat=0:100 --sample-time 2 --safe heat=0 --timeout 30 -o {fresh}",
            tune.Replace("\"", ""));
        Assert.Contains("<td>0.50 ± 0.0", File.ReadAllText(heater.PathOf("audit.html")));
        Assert.Equal(0, (await ToolRun.Of([.. tune.Split(' ').Skip(1).Select(word => word.Trim('"'))], default)).Code);
        Assert.Equal("fits", Verdict(await ToolRun.Of("audit", fresh, "--json", log)));
    }

    [Fact]
    public async Task A_faster_log_is_put_on_the_design_s_clock_and_a_slower_one_is_refused()
    {
        double[][] rows = heater.Loop(new(), 600, Programme);
        double[] Between(double[] row, double[] next) => [row[0] + 1, row[1], (row[2] + next[2]) / 2, row[3]];
        IEnumerable<double[]> twice = rows.Zip(rows.Skip(1)).SelectMany(pair => new[] { pair.First, Between(pair.First, pair.Second) });
        string fast = heater.Write("fast.csv", "t,u,y,aim", twice);
        string slow = heater.Write("slow.csv", Header, rows.Where((_, k) => k % 3 == 0));

        Assert.Equal("fits", Verdict(await Audit(fast, "--inputs", "u", "--outputs", "y", "--set-points", "aim")));
        Assert.Contains("a sample every 6 s, and the controller runs every 2 s", (await Audit(slow)).Error);
    }

    [Theory]
    [InlineData("Tanks", "tanks.csv")]
    [InlineData("Valve", "valve.csv")]
    public async Task A_released_design_fits_the_log_that_it_was_made_from(string type, string log) => Assert.Equal(
        "fits", Verdict(await ToolRun.Of("audit", Released(type), "--json", Path.Combine(Fixtures.FolderOf(2), log))));

    [Theory]
    [InlineData("Exact", 0.5, "fits")]
    [InlineData("Exact", 0.3, "changed")]
    [InlineData("Measured", 0.5, "fits")]
    [InlineData("Measured", 0.75, "changed")]
    public async Task A_regulator_is_held_to_its_model(string type, double gain, string verdict)
    {
        (var random, double x, List<double[]> rows) = (new Random(1), 0, []);
        for (int k = 0; k < 300; k++)
        {
            double u = -x + (0.4 * (random.NextDouble() - 0.5));
            rows.Add([u, x, x]);
            x = (1.1 * x) + (0.1 * x * Math.Sin(x)) + (gain * u);
        }

        Assert.Equal(verdict, Verdict(await ToolRun.Of("audit", Released(type), "--json", heater.Write("log.csv", "u,y,x", rows))));
    }

    private static string Released(string type) => Path.Combine(Fixtures.FolderOf(2), $"{type}.koopman.json");

    private static double Programme(int sample) => 60 + ((sample / 150 % 4) switch { 1 => 5, 2 => -5, _ => 0 });

    private static string Verdict(ToolRun run) => run.Json.TryGetProperty("verdict", out var word) ? word.GetString() : run.Error;

    private static Dictionary<string, double> Findings(ToolRun run) => run.Json.GetProperty("findings").EnumerateArray()
        .ToDictionary(finding => finding.GetProperty("kind").GetString(), finding => finding.GetProperty("size").GetDouble());

    private string Routine(Oven oven, string name = "log.csv") => heater.Write(name, Header, heater.Loop(oven, 600, Programme));

    private Task<ToolRun> Audit(string log, params string[] flags) => ToolRun.Of("audit", heater.Design, "--json", [log, .. flags]);
}
