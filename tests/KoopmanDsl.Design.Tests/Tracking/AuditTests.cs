namespace KoopmanDsl.Design.Tests;

/// <summary>The first of the audit benchmark's plants, each under its own design. All have curved valves.</summary>
public sealed class AuditTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void It_names_what_moved_and_nothing_else(int seed)
    {
        (FieldCase plant, string path) = (FieldCase.All[seed], _folder.PathOf("Servo.koopman.json"));
        File.WriteAllText(path, plant.Store());
        (FieldRoutine Routine, string Verdict)[] cases =
        [
            (new(), "Fits"),
            (new() { LogsSetPoint = false }, "Fits"),
            (new() { Gain = 0.5 }, "Changed Gain"),
            (new() { Gain = 1.5 }, "Changed Gain"),
            (new() { Sticking = 5 }, "Changed Sticking"),
            (new() { Delay = 0.2 }, "Changed DeadTime"),
            (new() { Noise = 4 }, "Changed Noise"),
            (new() { Step = 0 }, "Uninformative"),
            (new() { Step = 0, Load = 0.3, LogsSetPoint = false }, "Uninformative"),
        ];
        static string Words(AuditResult result) =>
            $"{result.Verdict}{string.Concat(result.Findings.Where(f => f.Kind <= AuditFindingKind.Bound).Select(f => $" {f.Kind}"))}";

        Assert.Equal(cases.Select(each => each.Verdict), cases.Select(each => Words(plant.Audit(path, each.Routine))));
    }

    [Fact]
    public void A_file_that_is_missing_or_damaged_is_refused()
    {
        var data = DataSet.FromEpisodes(1, 1, []);
        File.WriteAllText(_folder.PathOf("cut.json"), "{\"format\": 3");
        KoopmanException Refusal(string name) => Assert.Throws<KoopmanException>(() => ControllerDesign.Audit(_folder.PathOf(name), data));

        Assert.Equal(Fault.MissingFile, Refusal("none").Fault);
        Assert.Contains("Restore it", Refusal("cut.json").Message);
    }
}
