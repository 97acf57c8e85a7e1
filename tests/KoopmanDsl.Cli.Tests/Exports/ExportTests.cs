using System.Globalization;
using System.Text.RegularExpressions;
using KoopmanDsl.Cli.Storage;
using KoopmanDsl.Cli.Tests.Modelling;
using KoopmanDsl.Cli.Tests.Storage;
using KoopmanDsl.Design.Storage;
using KoopmanDsl.Generators.Pipeline;
using KoopmanDsl.Model.Backends;
using KoopmanDsl.Model.Designs.Regulators;

namespace KoopmanDsl.Cli.Tests.Exports;

public sealed class ExportTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    private string Out => _folder.PathOf("out");

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("Exact", "--to c", "exact.c exact.h", true)]
    [InlineData("Noisy", "--to st --name Ph_Loop", "Ph_Loop.st", true)]
    [InlineData("Lifted", "--to C", "lifted.c lifted.h", true)]
    [InlineData("Lifted", "--to plcopen --single", "lifted.xml", true)]
    [InlineData("Refuted", "--to st", "refuted.st", false)]
    [InlineData("Baseline", "--to c --single", "baseline.c baseline.h", false)]
    public async Task Every_kind_of_design_is_exported_and_one_without_a_guarantee_says_so(
        string type, string flags, string files, bool isGuaranteed)
    {
        ToolRun run = await Export(Fixtures.PathOf(type), flags + " --json");

        Assert.Equal((0, isGuaranteed, isGuaranteed), (run.Code, run.Json.GetProperty("guaranteed").GetBoolean(), run.Error.Length == 0));
        Assert.Equal(files.Split(' '), Directory.GetFiles(Out).Select(Path.GetFileName).Order(StringComparer.Ordinal));
        Assert.All(Directory.GetFiles(Out), file => Assert.Contains((string)Fixtures.Load(type)["checksum"], File.ReadAllText(file)));
    }

    [Theory]
    [InlineData("Exact")]
    [InlineData("Noisy")]
    [InlineData("Lifted")]
    public async Task Single_precision_prints_the_floats_that_were_proven(string type)
    {
        Assert.Equal(0, (await Export(Fixtures.PathOf(type), "--to c --single --name loop")).Code);

        string source = await File.ReadAllTextAsync(Path.Combine(Out, "loop.c"));
        ReviewSheet proven = SingleDesign.Of(ReviewSheet.Of(StoredText.Read(Fixtures.PathOf(type)).File));
        var law = (ControlLaw)proven.Law;
        HashSet<double> printed =
        [
            .. Regex.Matches(source, @"(\d+\.\d+(E[-+]\d+)?)f")
                .Select(m => (double)float.Parse(m.Groups[1].Value, CultureInfo.InvariantCulture)),
        ];
        Assert.Subset(
            printed,
            law.Numerators[0].Terms.Select(term => term.Coefficient).Concat(law.Level.SelectMany(row => row)).Where(c => c != 0)
                .Select(Math.Abs).ToHashSet());
        Assert.Contains("passed the exact check again", Regex.Replace(source, @"\s*\n \*\s+", " "));
        Assert.DoesNotContain("double", source);
    }

    [Fact]
    public async Task A_proof_that_rounding_breaks_is_refused_in_single_precision_alone()
    {
        // Near 10⁹ a float has steps of 64, so the input's range closes around its operating point.
        var file = Fixtures.Load("Exact");
        foreach (string member in new[] { "min", "max", "nominal" })
        {
            string path = $"declaration/lifting/system/inputs/0/{member}";
            file.With(path, ((double)file.At(path) + 1e9).ToString(CultureInfo.InvariantCulture));
        }

        string far = _folder.Write("Far.koopman.json", file.Resealed());
        ToolRun single = await Export(far, "--to c --single");

        Assert.Equal((1, false), (single.Code, Directory.Exists(Out)));
        Assert.Contains("without --single", single.Error);
        Assert.Equal(0, (await Export(far, "--to c")).Code);
    }

    [Theory]
    [InlineData("law/numerators/0/0/coefficient", "*1.5", true, "fails the exact check")]
    [InlineData("certificate/coverage", "0.5", false, "checksum")]
    [InlineData("kind", "\"other\"", true, "kind")]
    public async Task An_altered_design_is_not_exported(string path, string change, bool isResealed, string reason)
    {
        var altered = Fixtures.Load("Exact").With(path, change);

        ToolRun run =
            await Export(_folder.Write("Altered.koopman.json", isResealed ? altered.Resealed() : altered.ToJsonString()), "--to st");

        Assert.Equal((1, false), (run.Code, Directory.Exists(Out)));
        Assert.Contains(reason, run.Error);
    }

    [Theory]
    [InlineData("ExactModel", "--to c", 1, "no controller")]
    [InlineData("Absent", "--to c", 1, "no such file")]
    [InlineData("Exact", "--to rust", 2, "c, st, plcopen or fmu")]
    [InlineData("ExactModel", "--to fmu", 1, "add --model")]
    [InlineData("Exact", "--to c --model", 2, "--to fmu")]
    [InlineData("Exact", "--to fmu --model --single", 2, "Leave out --single")]
    [InlineData("Exact", "--to fmu --name string", 2, "string_loop")]
    [InlineData("Exact", "--to plcopen --name pointer", 2, "pointer_loop")]
    [InlineData("Exact", "--to c --name ../up", 2, "must start with a letter")]
    [InlineData("Exact", "--to c --name math", 2, "math_loop")]
    [InlineData("Exact", "--to st --name Step", 2, "Step_loop")]
    [InlineData("Exact", "--to st --name manual", 2, "manual_loop")]
    public async Task A_mistake_is_named(string type, string flags, int code, string reason)
    {
        ToolRun run = await Export(Fixtures.PathOf(type), flags);

        Assert.Equal((code, false), (run.Code, Directory.Exists(Out)));
        Assert.Contains(reason, run.Error);
    }

    [Fact]
    public async Task An_export_replaces_an_export_and_nothing_else()
    {
        Assert.Equal(0, (await Export(Fixtures.PathOf("Exact"), "--to c --name main")).Code);
        Assert.Equal(0, (await Export(Fixtures.PathOf("Noisy"), "--to c --name main")).Code);
        string mine = _folder.Write("out/main.c", "int main(void) { return 0; }"),
            header = await File.ReadAllTextAsync(Path.Combine(Out, "main.h"));

        ToolRun run = await Export(Fixtures.PathOf("Exact"), "--to c --name main");

        Assert.Equal((1, "int main(void) { return 0; }"), (run.Code, await File.ReadAllTextAsync(mine)));
        Assert.Equal(header, await File.ReadAllTextAsync(Path.Combine(Out, "main.h")));
    }

    private Task<ToolRun> Export(string file, string flags) => ToolRun.Of("export", file, flags, "-o", Out);
}
