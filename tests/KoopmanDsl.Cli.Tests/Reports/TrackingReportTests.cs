using System.Numerics;
using System.Text.RegularExpressions;
using KoopmanDsl.Cli.Reports;
using KoopmanDsl.Cli.Storage;
using KoopmanDsl.Cli.Tests.Build;
using KoopmanDsl.Cli.Tests.Modelling;
using KoopmanDsl.Design.Tracking;
using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Simulation;
using static System.FormattableString;

namespace KoopmanDsl.Cli.Tests.Reports;

public sealed class TrackingReportTests(TrackingReportTests.Lag lag) : IClassFixture<TrackingReportTests.Lag>, IDisposable
{
    private const string OfModel = "static correlations terms assumptions";

    private const string Declarations = """
        using KoopmanDsl;
        [KoopmanSystem, Input("u", -1, 1), Output("y", -9, 9)] static partial class Plant;
        [Lifting(typeof(Plant), Delay = 1, Degree = 1, Pole = 0.01), CsvData("log.csv")] static partial class Model;

        """;

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_page_needs_only_the_stored_file_and_is_in_seconds()
    {
        Assert.Equal(0, (await ToolRun.Of(["report", lag.Stored, "-o", _folder.PathOf("again.html")], default)).Code);

        Assert.Equal(lag.Page, File.ReadAllText(_folder.PathOf("again.html")));
        Assert.Equal($"verdict prediction certificate responses sensitivity pid {OfModel}", Pages.Sections(lag.Page));
        Assert.Equal(3, Regex.Count(lag.Page, "the set point of y steps.*the measured d steps.*an unmeasured load"));
        Assert.All([">time (s)<", ">lag (s)<", ">frequency (rad/s)<", "no test of the model"], text => Assert.Contains(text, lag.Page));
        Assert.DoesNotMatch(@"<script|<link|src=|href=|NaN|Infinity|\(samples\)", lag.Page);
        Assert.InRange(Pages.Number(lag.Page, @"in free run.*?The RMS error is ([\d.]+)\."), 0.9 * Pages.Noise, 1.5 * Pages.Noise);
    }

    [Fact]
    public void The_PID_keeps_the_peak_and_no_tuning_on_a_grid_beats_it_on_the_true_plant()
    {
        PidLoop loop = Assert.Single(lag.Comparison.Loops);
        TextbookPid pid = new(loop.Kp, loop.Ti, loop.Td, loop.FilterTime, loop.SetPointWeight);
        double best = (from gain in Enumerable.Range(6, 10)
                       from time in Enumerable.Range(4, 9)
                       from lead in Enumerable.Range(0, 4)
                       let rival = new TextbookPid(gain / 10.0, 5 * time, 2 * lead, pid.Tf, 1)
                       where Peak(rival) <= 1.6
                       select TrueError(rival)).Min();

        Assert.InRange(Peak(pid), 1, 1.63);
        Assert.InRange(TrueError(pid), 0.9 * best, 1.02 * best);
        Assert.Equal(1, Pages.Number(lag.Page, @"The best PID</td><td>([\d.]+)%") / 100 / TrueError(pid), 0.03);
    }

    /// <summary>Each cell is read as a user would, and put into the equation that stands beside it.</summary>
    [Fact]
    public void Every_form_of_the_settings_is_the_same_controller()
    {
        PidLoop loop = Assert.Single(lag.Comparison.Loops);
        SignalDeclaration output = ((TrackingDeclaration)CheckedFile.Usable(lag.Stored, "").Declaration).Lifting.Outputs[0];
        (double Gain, double Time)[] units = [.. from gain in (double[])[1, (output.Max - output.Min) / 2]
                                                 from time in (double[])[1, 60]
                                                 select (gain, time)];
        Complex perSecond = new(0, 0.05);
        Complex setPoint = loop.Kp * (loop.SetPointWeight + (1 / (loop.Ti * perSecond)));
        Complex reading = loop.Kp * (1 + (1 / (loop.Ti * perSecond)) + (loop.Td * perSecond / (1 + (loop.FilterTime * perSecond))));
        foreach (string form in (string[])["Standard", "Parallel", "Series"])
        {
            string row = Regex.Match(lag.Page, $"(?s)<tr><td>{form}<br>.*?</td>(.*?)</tr>").Groups[1].Value;
            string[] cells = [.. Regex.Matches(row, "<td>(.*?)</td>").Select(cell => cell.Groups[1].Value)];
            Assert.Equal(units.Length, cells.Length);
            foreach ((string cell, (double gain, double time)) in cells.Zip(units))
            {
                double Of(string name) => Pages.Number(cell, name + @" = ([-+\d.E]+)");
                (Complex s, double b) = (time * perSecond, Of("b"));
                Complex filter = 1 + (Of("Tf") * s), integral = 1 / s * (form == "Parallel" ? Of("Ki") : 1 / Of("Ti"));
                (Complex fromSetPoint, Complex fromReading) = form switch
                {
                    "Standard" => (Of("Kp") * (b + integral), Of("Kp") * (1 + integral + (Of("Td") * s / filter))),
                    "Parallel" => ((Of("Kp") * b) + integral, Of("Kp") + integral + (Of("Kd") * s / filter)),
                    _ => (Of("Kc") * (b + integral), Of("Kc") * (1 + integral) * (1 + (Of("Td") * s)) / filter),
                };

                Assert.InRange(((fromSetPoint / gain / setPoint) - 1).Magnitude, 0, 0.005);
                Assert.InRange(((fromReading / gain / reading) - 1).Magnitude, 0, 0.002);
            }
        }
    }

    [Fact]
    public void The_laws_responses_are_those_of_the_true_plant_to_its_inputs()
    {
        Programme programme = lag.Comparison.Programme;
        foreach ((Scenario scenario, List<LoopSample> rows) in programme.Scenarios.Zip(lag.Comparison.Own.Scenarios))
        {
            double[] truth = Lag.Run(programme, scenario, (k, _, _) => rows[k].Inputs[0]);

            Assert.All(rows.Zip(truth), pair => Assert.Equal(pair.Second, pair.First.Outputs[0], 0.01));
            Assert.Equal(scenario.Stages[^1].SetPoints[0], truth[^1], 0.02);
        }
    }

    [Fact]
    public void The_static_curve_is_the_true_plants()
    {
        Subject subject = StoredSubject.Read(lag.Stored);
        double[][] curve = new Equilibria((ProcessView)subject.Model, subject.Data).Curve([0, 0.5, 0], driver: 0);

        Assert.True(curve.Max(point => point[0]) - curve.Min(point => point[0]) > 1.8);
        Assert.All(curve, point => Assert.Equal((2 * point[0]) + 0.5, point[2], 0.02));
    }

    [Fact]
    public async Task Loops_are_paired_across_and_an_output_that_is_only_read_is_shown()
    {
        string page = await Tune(
            Pages.Log("a,b,x,y,z", 2, (u, y) =>
                [(0.8 * y[0]) + (0.2 * u[^1][1]), (0.8 * y[1]) - (0.2 * u[^1][0]) + (0.05 * u[^1][1]), (0.5 * y[2]) + y[0]]),
            "--inputs a,b --outputs x,y,z --controlled x,y",
            code: 0);

        Assert.Matches(@"(?s)b holds x\..*?Kp = \d.*a holds y\..*?Kp = -", page);
        Assert.Equal(3, Regex.Count(page, "<figcaption>The output z, which is only read"));
        Assert.Contains(">time (samples)<", page);
    }

    [Fact]
    public async Task An_unstable_plant_has_a_PID_for_its_rival_and_is_run_freely_in_short_stretches()
    {
        string page = await Tune(Pendulum(), "--inputs u --outputs y --limits u=-25:25 --sample-time 0.02", code: 0);

        Assert.InRange(Pages.Number(page, @"The best PID</td><td>([\d.]+)%"), 0.1, 10);
        Assert.InRange(Pages.Number(page, @"This controller</td><td>([\d.]+)%"), 0.1, 10);
        Assert.InRange(Pages.Number(page, @"starts again from the measurements.*?The RMS error is ([\d.]+)\."), 0, 0.1);
    }

    [Fact]
    public async Task A_failure_has_a_page_from_the_tool_and_from_a_build()
    {
        string log = Pages.Log("u,y", 1, (_, _) => [0], hold: int.MaxValue);
        using var project = new TestProject(Declarations + "[TrackingDesign(typeof(Model))] sealed partial class Servo;");
        project.Write("log.csv", log);

        string built = File.ReadAllText(Regex.Match(project.Build().Output, "The report '([^']+)'").Groups[1].Value);

        Assert.All([built, await Tune(log, "--inputs u --outputs y", code: 1)], page =>
        {
            Assert.Equal($"verdict prediction {OfModel}", Pages.Sections(page));
            Assert.Contains("""class="Failed">""", page);
        });
        Assert.Empty(Directory.GetFiles(_folder.Path, "*.json"));
    }

    [Fact]
    public void An_integrating_model_has_no_static_curve()
    {
        string page = ReportPage.Of(Fitted(Pages.Log("u,y", 1, (u, y) => [y[0] + (0.1 * (u[^1][0] - 0.1))])));

        Assert.Equal($"verdict prediction {OfModel}", Pages.Sections(page));
        Assert.Equal(0.1, Pages.Number(page, @"y has no static curve.*? u is about (-?[\d.]+)\."), 0.02);
        Assert.DoesNotContain("the model at rest", page);
    }

    [Fact]
    public void An_effect_that_the_model_misses_stands_out_at_its_lag()
    {
        Subject subject = Fitted(Pages.Log("u,y", 1, (u, _) => [u[^1][0] + (0.3 * u[^9][0])], hold: 1));

        (int stride, double band, double[] values) = ((ProcessView)subject.Model).Residuals.Outputs[0][0];

        Assert.Equal(9, 1 + (stride * Array.IndexOf(values, values.Max())));
        Assert.InRange(values.Max(), 0.9, 1);
        Assert.Equal(2.576 / Math.Sqrt(600), band, 0.01);
        Assert.InRange(values.Count(value => Math.Abs(value) > band), 1, 3);
    }

    private static Subject Fitted(string log)
    {
        using var project = new TestProject(Declarations);
        project.Write("log.csv", log);
        project.Build();
        return StoredSubject.Read(project.PathOf("Model.koopman.json"));
    }

    /// <summary>Upright, and logged under a pilot whose aim takes random steps.</summary>
    private static string Pendulum()
    {
        (var random, double angle, double speed, double aim) = (new Random(1), 0, 0, 0);
        return "u,y\n" + string.Concat(Enumerable.Range(0, 1000).Select(k =>
        {
            aim = k % 40 == 0 ? random.NextDouble() - 0.5 : aim;
            double y = angle + (0.002 * (random.NextDouble() - 0.5));
            double u = (30 * (aim - y)) - (8 * speed) + (8 * (random.NextDouble() - 0.5));
            speed += 0.02 * ((9.81 * angle) + u);
            angle += 0.02 * speed;
            return Invariant($"{u},{y}\n");
        }));
    }

    private static double Peak(TextbookPid pid) => Enumerable.Range(1, 300)
        .Select(f => Complex.FromPolarCoordinates(1, Math.PI * f * f / 90_000))
        .Max(z => (1 / (1 + (pid.Feedback((1 - (1 / z)) / Lag.SampleTime) * 0.2 / (z - 0.9) / (z * z * z)))).Magnitude);

    private double TrueError(TextbookPid pid)
    {
        Programme programme = lag.Comparison.Programme;
        double[] points = [.. programme.Scenarios.SelectMany(scenario => new[] { scenario.Start[2], scenario.Stepped[2] })];
        return programme.Scenarios.Average(scenario =>
        {
            Func<double, double, double> control = pid.Start(Lag.SampleTime, -1, 1, scenario.Start[0], scenario.Start[2]);
            double[] y = Lag.Run(programme, scenario, (_, setPoint, reading) => control(setPoint, reading));
            return y.Skip(programme.Lead).Average(value => Math.Abs(value - scenario.Stepped[2]));
        }) / (points.Max() - points.Min());
    }

    private async Task<string> Tune(string log, string flags, int code)
    {
        string page = _folder.PathOf("page.html");
        ToolRun run =
            await ToolRun.Of("tune", _folder.Write("log.csv", log), flags, "-o", _folder.PathOf("Servo.koopman.json"), "--report", page);
        Assert.True(run.Code == code, run.Error);
        Assert.Contains(page, run.Output + run.Error);
        return await File.ReadAllTextAsync(page);
    }

    /// <summary>A design for y⁺ = 0.9y + 0.2u + 0.1d, where u takes three samples to act. Its log is gone.</summary>
    public sealed class Lag : IDisposable
    {
        public const double SampleTime = 5;

        private readonly ScratchFolder _folder = new();

        public Lag()
        {
            string log = _folder.Write("log.csv", Pages.Log("u,d,y", 2, (u, y) => [(0.9 * y[0]) + (0.2 * u[^4][0]) + (0.1 * u[^1][1])]));
            const string Flags = "--inputs u --disturbances d --outputs y --limits u=-1:1 --sample-time 5";
            ToolRun run = ToolRun.Of("tune", log, Flags, "-o", Stored, "--report", _folder.PathOf("page.html")).GetAwaiter().GetResult();
            Assert.True(run.Code == 0, run.Error);
            File.Delete(log);
            Subject subject = StoredSubject.Read(Stored);
            Page = File.ReadAllText(_folder.PathOf("page.html"));
            Comparison = Comparison.Of(CheckedFile.Usable(Stored, ""), (ProcessView)subject.Model, subject.Data);
        }

        public string Stored => _folder.PathOf("Servo.koopman.json");

        public string Page { get; }

        internal Comparison Comparison { get; }

        public void Dispose() => _folder.Dispose();

        /// <summary>The true plant's output in a scenario. The controller is given the time, the set point and the reading.</summary>
        internal static double[] Run(Programme programme, Scenario scenario, Func<int, double, double, double> control)
        {
            (var line, double y) = (new Queue<double>(Enumerable.Repeat(scenario.Start[0], 3)), scenario.Start[2]);
            double[] outputs = new double[programme.Lead + (programme.Dwell * scenario.Stages.Count)];
            for (int k = 0; k < outputs.Length; k++)
            {
                Stage stage = k < programme.Lead ? null : scenario.Stages[(k - programme.Lead) / programme.Dwell];
                line.Enqueue(control(k, stage?.SetPoints[0] ?? scenario.Start[2], outputs[k] = y) + (stage?.Loads[0] ?? 0));
                y = (0.9 * y) + (0.2 * line.Dequeue()) + (0.1 * (stage?.Disturbances[0] ?? scenario.Start[1]));
            }

            return outputs;
        }
    }
}
