using KoopmanDsl.Cli.Tests.Storage;

namespace KoopmanDsl.Cli.Tests.Build;

public sealed class StoredFileTests : IDisposable
{
    private const string Stored = "Regulator.koopman.json";

    private readonly TestProject _project = new();

    public static IEnumerable<object[]> Alterations => VerifyTests.Alterations.Select(row => row[..3]);

    public void Dispose() => _project.Dispose();

    [Fact]
    public void The_same_inputs_give_the_same_bytes_in_another_folder()
    {
        using var other = new TestProject();

        Assert.Matches(@"Koopman: designed Regulator in \d+\.\d s", _project.Build().Reports().Output);
        other.Build().Reports();

        Assert.Equal(["Model.koopman.json", Stored], _project.StoredFiles());
        Assert.All(_project.StoredFiles(), name => Assert.Equal(_project.Read(name), other.Read(name)));
    }

    [Fact]
    public void Format_1_is_still_up_to_date_for_the_declarations_that_made_it()
    {
        using var project = TestProject.OfFixtures();
        project.Settings["locked"] = "true";

        Assert.False(project.Build().Reports().Designed);
        Assert.Equal(9, project.StoredFiles().Length);
    }

    [Fact]
    public void Files_of_format_2_build_locked_and_stay_as_they_are()
    {
        using var project = TestProject.OfFixtures(format: 2);
        project.Settings["locked"] = "true";

        Assert.False(project.Build().Reports("warning KOOP218 TrackingDesign").Designed);
        Assert.Equal(15, project.StoredFiles().Length);
        Assert.All(
            project.StoredFiles(), name => Assert.Equal(File.ReadAllText(Path.Combine(Fixtures.FolderOf(2), name)), project.Read(name)));
    }

    [Theory]
    [MemberData(nameof(Alterations))]
    public void An_altered_and_resealed_file_is_damaged(string type, string path, string change)
    {
        using var project = TestProject.OfFixtures();
        project.Settings["locked"] = "true";
        project.Write($"{type}.koopman.json", Fixtures.Load(type).With(path, change).Resealed());

        Assert.Contains($"'{type}.koopman.json' is damaged", project.Build().Reports("error KOOP304 SosDesign").Output);
    }

    [Theory]
    [InlineData("Declarations.cs", "static partial class Plant;", "// A tank.\nstatic  partial class Plant { }", false)]
    [InlineData("Declarations.cs", "0.95", "95e-2", false)]
    [InlineData("logs/a.csv", "\n", "\r\n", false)]
    [InlineData("logs/a.csv", ",", ";", false)]
    [InlineData("Declarations.cs", "0.95", "0.96", true)]
    [InlineData("Declarations.cs", "-4, 4", "-5, 5", true)]
    [InlineData("logs/a.csv", "\n99,", "\n99,0.5,0\n#", true)]
    public void Only_a_change_of_meaning_makes_a_file_stale(string file, string part, string replacement, bool isStale)
    {
        _project.Build().Reports();
        string original = _project.Read(Stored);
        _project.Edit(part, replacement, file);
        _project.Settings["locked"] = "true";

        Assert.Equal(isStale, _project.Build().Diagnostics.Contains("error KOOP302 SosDesign"));
        Assert.Equal(original, _project.Read(Stored));
    }

    [Theory]
    [InlineData("\"law\"", "\n<<<<<<< HEAD\n\"law\"", "merge conflict")]
    [InlineData("\"decayRate\": 0.95", "\"decayRate\": 0.5", "altered")]
    [InlineData("\"\n}\n", "", "truncated")]
    public void A_damaged_file_is_kept_aside_and_designed_again_with_one_warning(string part, string replacement, string reason)
    {
        _project.Build().Reports();
        string original = _project.Read(Stored);
        _project.Edit(part, replacement, Stored);
        string damaged = _project.Read(Stored);

        Assert.Contains(reason, _project.Build().Reports("warning KOOP303 SosDesign").Output);

        Assert.Equal((original, damaged), (_project.Read(Stored), _project.Read($"obj/{Stored}.damaged")));
        _project.Build().Reports();
    }

    [Fact]
    public void A_newer_format_is_refused_and_untouched()
    {
        _project.Write(Stored, """{ "format": 4 }""");

        _project.Build().Reports("error KOOP305 SosDesign");

        Assert.Equal("""{ "format": 4 }""", _project.Read(Stored));
    }

    [Fact]
    public void A_failed_design_keeps_the_previous_file_and_keeps_failing()
    {
        _project.Build().Reports();
        string original = _project.Read(Stored);
        _project.Edit("Noise = 0", "Noise = 3");

        _project.Build().Reports("error KOOP204 SosDesign");
        _project.Build().Reports("error KOOP204 SosDesign");

        Assert.Equal(original, _project.Read(Stored));
    }

    [Fact]
    public void A_file_that_cannot_be_written_is_an_error_and_leaves_nothing_behind()
    {
        Directory.CreateDirectory(_project.PathOf(Stored));

        _project.Build().Reports("error KOOP306 SosDesign");

        Assert.Equal(["Model.koopman.json"], _project.StoredFiles());
    }

    [Fact]
    public void Equal_names_in_two_namespaces_get_a_file_each()
    {
        _project.Write("Other.cs", "namespace Other; [KoopmanDsl.LqrDesign(typeof(Model))] partial class Regulator;");

        _project.Build().Reports();

        Assert.Equal(["Model.koopman.json", "Other.Regulator.koopman.json", Stored], _project.StoredFiles());
    }

    [Fact]
    public async Task Parallel_builds_solve_once()
    {
        BuildOutput[] builds = await Task.WhenAll(Enumerable.Range(0, 3).Select(index => Task.Factory.StartNew(
            () => _project.Build($"Configuration{index}"), default, TaskCreationOptions.LongRunning, TaskScheduler.Default)));

        Assert.Single(builds, build => build.Reports().Designed);
    }

    [Fact]
    public void The_program_is_exported_also_when_the_stored_file_is_fresh()
    {
        _project.Build().Reports();
        string original = _project.Read(Stored);
        _project.Settings["export"] = "out\\programs";

        _project.Build().Reports();
        string program = _project.Read("out/programs/Regulator.dat-s");
        File.Delete(_project.PathOf("out/programs/Regulator.dat-s"));
        _project.Build().Reports();

        Assert.Equal((program, original), (_project.Read("out/programs/Regulator.dat-s"), _project.Read(Stored)));
        Assert.True(_project.Build().WasSkipped);
    }
}
