using System.Globalization;
using KoopmanDsl.Generators.Parsing;
using KoopmanDsl.Model.Backends;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Generators.Tests.Exported;

/// <summary>Real designs, as the first release stored them.</summary>
public class ReleasedDesignTests
{
    private static readonly string Folder = Path.Combine(Repository.Root, "tests", "KoopmanDsl.Cli.Tests", "Storage", "Format1");

    private static readonly Lazy<Workbench> Project = new(() => new Workbench(
        Workbench.Compile(File.ReadAllText(Path.Combine(Folder, "Declarations.txt")).Replace("using KoopmanDsl;", "")),
        Directory.GetFiles(Folder, "*.json").Select(path => Workbench.File(Path.GetFileName(path), File.ReadAllText(path)))).Clean());

    public static TheoryData<string> Designs => ["Exact", "Noisy", "Lifted", "Refuted", "Baseline"];

    /// <summary>Commands.txt holds what the first release's generated code commanded for these readings.</summary>
    /// <remarks>One in seven was lost, and that release took the one before in its place, where the model now stands in.</remarks>
    [Theory]
    [MemberData(nameof(Designs))]
    public void It_gives_the_commands_that_it_gave(string type)
    {
        CompiledType controller = Project.Value.Type(type);
        double[] expected = [.. File.ReadLines(Path.Combine(Folder, "Commands.txt")).Select(line => line.Split(' '))
            .Single(words => words[0] == type)
            .Skip(1).Select(word => double.Parse(word, CultureInfo.InvariantCulture))];

        static double Reading(int k) => k % 7 == 5 ? Reading(k - 1) : ((k * 37 % 11) - 5) * (k < 16 ? 0.01 : 0.3);
        double[] commands = [.. Enumerable.Range(0, 24).Select(Reading).Select(controller.Method<Func<double, double>>("Step"))];

        Plain.AssertClose(expected, commands, 1e-13);
    }

    [Theory]
    [MemberData(nameof(Designs))]
    public void Its_certificate_reads_as_it_did(string type) => Assert.Equal(
        Stored(type).Root["certificate"]["statement"].AsString(), Project.Value.Type(type).Get<Certificate>("Certificate").ToString());

    [SkippableTheory]
    [MemberData(nameof(Designs))]
    public void It_is_the_same_in_C(string type) => ThreeLoops.AssertAgree(Project.Value.Type(type), Export(type), new(1), spread: 0.05);

    [Theory]
    [InlineData("Noisy", "regulator.h")]
    [InlineData("Noisy", "regulator.c")]
    [InlineData("Noisy", "regulator.st")]
    [InlineData("Lifted", "regulator.st")]
    public Task Its_export_keeps_its_text(string type, string name) =>
        Verify(Language.All.SelectMany(language => language.Print(Export(type))).Single(file => file.Name == name).Text)
            .UseDirectory("../Snapshots").UseFileName($"Certified{type}#{name}");

    [Fact]
    public Task Its_CSharp_keeps_its_text() => Verify(Project.Value.Driver)
        .UseDirectory("../Snapshots").UseFileName("Certified").IgnoreGeneratedResult(file => file.HintName != "Noisy.g.cs");

    [Fact]
    public void No_argument_that_is_left_unset_enters_a_declaration()
    {
        ProjectDeclarations today = DeclarationReader.Read(Project.Value.Input);
        IEnumerable<(HostType Type, Declaration Declaration)> all =
        [
            .. today.Designs.Select(d => (d.Type, (Declaration)d.Declaration)),
            .. today.Liftings.Select(l => (l.Type, (Declaration)l.Declaration)),
        ];

        Assert.Equal(9, all.Count());
        Assert.All(
            all, entry => Assert.Equal(Stored(entry.Type.Name).Root["declaration"].ToString(), entry.Declaration.ToJson().ToString()));
    }

    private static StoredFile Stored(string type) =>
        StoredFileReading.Of(File.ReadAllText(Path.Combine(Folder, type + ".koopman.json"))).File;

    private static Export Export(string type) => new(ReviewSheet.Of(Stored(type)), "regulator");
}
