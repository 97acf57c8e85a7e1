using KoopmanDsl.Model.Backends;
using KoopmanDsl.Model.Backends.C;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Generators.Tests.Exported;

/// <summary>Designs that <c>tune</c> made of simulated logs: a ramped batch with a preview, and a scheduled reactor with a limit.</summary>
public class KeptLimitTests
{
    [SkippableTheory]
    [InlineData("Batch")]
    [InlineData("Ceiling")]
    public void Every_language_gives_the_same_commands_within_the_ranges_and_rates(string name)
    {
        (Export export, string declarations) = (Load(name), Text(name, "Declarations.txt").Replace("using KoopmanDsl;", ""));
        Workbench project = new(Workbench.Compile(declarations), Workbench.File("Servo.koopman.json", Text(name, "Servo.koopman.json")));
        Func<Scan, ScanResult> machine = Scans.Interpreted(export);
        Func<Scan, ScanResult>[] others =
            [Scans.InC(export), Scans.InCSharp(project.Type("Servo"), export.Program.Interface), Scans.InStructuredText(export)];
        int shaped = 0;
        foreach (Scan scan in Script(export.Program.Interface))
        {
            ScanResult expected = machine(scan);
            shaped += expected.Status.HasFlag(ControllerStatus.AtLimit) ? 1 : 0;
            Assert.All(others.Select(other => other(scan)), result =>
            {
                Plain.AssertClose(expected.Commands, result.Commands, 1e-6);
                Assert.Equal((expected.IsCertified, expected.Status), (result.IsCertified, result.Status));
            });
        }

        Assert.True(shaped > 30, $"A limit shaped only {shaped} commands.");
    }

    [SkippableTheory]
    [InlineData(false)]
    [InlineData(true)]
    public void No_reading_makes_a_command_break_its_range_or_its_rate(bool isSingle)
    {
        Export export = Load("Ceiling");
        export = isSingle ? export with { Sheet = export.Sheet.InSingle() } : export;
        (NativeLoop loop, Random random) = (new(export), new(3));
        double Wild(double usual) => random.Next(4) > 0 ? usual * (1 + random.Draw(1, 0.02)[0])
            : random.GetItems([double.NaN, 1e30, -1e30, 0], 1)[0];
        double[] commands = [.. Enumerable.Range(0, 3000).Select(_ => loop.Step([Wild(0.07)], [Wild(0.08), Wild(444)])[0])];

        Assert.NotEmpty(((TrackingLaw)export.Sheet.Law).Schedule);
        Assert.All(commands, command => Assert.InRange(command, 88, 110));
        Assert.InRange(commands.Zip(commands.Skip(1), (a, b) => Math.Abs(b - a)).Max(), 2.99, 3);
    }

    [Fact]
    public void The_header_states_the_worst_case_and_the_memory() =>
        Assert.Matches(@"Worst case: \d+ iterations and \d+ multiply-adds.*\n.*Memory: about \d+", CFiles.Print(Load("Batch"))[0].Text);

    [Fact]
    public Task The_C_keeps_its_text()
    {
        string source = CFiles.Print(Load("Batch"))[1].Text;
        return Verify(source[source.IndexOf("\nstatic inline", StringComparison.Ordinal)..])
            .UseDirectory("../Snapshots").UseFileName("Limits#servo.c");
    }

    private static string Text(string name, string file) =>
        File.ReadAllText(Path.Combine(Repository.Root, "tests", "KoopmanDsl.Generators.Tests", "Exported", "Limits", name, file));

    private static Export Load(string name) => new(ReviewSheet.Of(StoredFileReading.Of(Text(name, "Servo.koopman.json")).File), "servo");

    /// <summary>Signals that swing across their ranges, with a gap, a spell in manual, and an actuator that falls short.</summary>
    private static IEnumerable<Scan> Script(LoopInterface signals)
    {
        static double Swing(Model.Declarations.SignalDeclaration signal, double angle) =>
            ((signal.Min + signal.Max) / 2) + (0.4 * (signal.Max - signal.Min) * Math.Sin(angle));
        double[] nominal = [.. signals.Inputs.Select(input => input.Nominal)];
        return Enumerable.Range(0, 200).Select(k => new Scan(
            [.. Enumerable.Range(k, 1 + signals.Preview).SelectMany(at => signals.SetPoints.Select(y => Swing(y, at / 25.0)))],
            [.. signals.Readings.Select(y => Swing(y, k / 27.0))])
        {
            Invalid = k is >= 50 and < 54 ? 0 : null,
            Manual = k is >= 100 and < 110 ? nominal : null,
            Applied = k % 17 == 0 ? nominal : null,
        });
    }
}
