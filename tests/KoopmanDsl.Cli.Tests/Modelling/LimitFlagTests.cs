namespace KoopmanDsl.Cli.Tests.Modelling;

public sealed class LimitFlagTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_flags_reach_the_declaration_the_certificate_and_the_report()
    {
        ToolRun run = await Tune("--rate u=0.2 --keep y=:1 --preview 5 --json --report", _folder.PathOf("servo.html"));

        Assert.True(run.Code == 0, run.Error);
        Assert.Matches("(?s)Rate = 0.2.*KeepBelow = 1.*Preview = 5", run.Json.GetProperty("attributes").GetString());
        Assert.Matches("(?s)By construction.*Not proven: the controller keeps y below 1", File.ReadAllText(_folder.PathOf("servo.html")));
        Assert.Matches(@"y reaches (0\.99\d*|1), against a limit of 1\.", File.ReadAllText(_folder.PathOf("servo.html")));
        Assert.Equal(0, (await ToolRun.Of(["verify", _folder.PathOf("Servo.koopman.json")], CancellationToken.None)).Code);
    }

    [Theory]
    [InlineData("--rate y=1", "--rate names 'y'")]
    [InlineData("--rate u=0", "above 0")]
    [InlineData("--keep u=0:1", "--keep names 'u'")]
    [InlineData("--keep y=1:0", "low below high")]
    [InlineData("--keep y=50:", "leaves part of the output's range")]
    [InlineData("--prefer u=0", "none is free to rest")]
    [InlineData("--preview 1000", "from 0 to 255")]
    [InlineData("--pid --preview 3", "--preview has no effect")]
    [InlineData("--pid --keep y=:1", "cannot honour")]
    [InlineData("--limits y=0:1 --rate u=0", "use --keep y=0:1")]
    public async Task A_mistake_is_named(string flags, string reason)
    {
        ToolRun run = await Tune(flags);

        Assert.NotEqual(0, run.Code);
        Assert.Contains(reason, run.Error);
    }

    private Task<ToolRun> Tune(string flags, params string[] more) => ToolRun.Of(
        "tune",
        _folder.Write("log.csv", ToolRun.FirstOrderLog(400)),
        $"--inputs u --outputs y --sample-time 1 {flags}",
        [.. more, "-o", _folder.PathOf("Servo.koopman.json")]);
}
