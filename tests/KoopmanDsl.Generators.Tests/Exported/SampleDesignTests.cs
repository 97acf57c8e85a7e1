using System.Text.RegularExpressions;
using KoopmanDsl.Model.Backends;
using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Generators.Tests.Exported;

/// <summary>A regulator as it is designed today, whose IsCertified tests its past inputs and its newest reading.</summary>
public class SampleDesignTests
{
    [SkippableFact]
    public void The_quickstarts_regulator_is_the_same_in_C()
    {
        string folder = Path.Combine(Repository.Root, "samples", "Quickstart");
        string Text(string name) => File.ReadAllText(Path.Combine(folder, name));
        Workbench project = new Workbench(
            Workbench.Compile(Text("Declarations.cs").Replace("using KoopmanDsl;", "").Replace("namespace Quickstart;", "")),
            Directory.GetFiles(folder, "*.koopman.json").Select(path => Workbench.File(Path.GetFileName(path), File.ReadAllText(path))));
        StoredFile stored = StoredFileReading.Of(Text("Regulator.koopman.json")).File;

        Assert.NotNull(((ControlLaw)stored.Law).Assumption);
        int certified = ThreeLoops.AssertAgree(
            project.Clean().Type("Regulator"), new(ReviewSheet.Of(stored), "regulator"), new(1), spread: 0.005);
        Assert.True(certified > 0, "No sample was certified, so the test of the assumption never passed.");
    }

    [Fact]
    public void The_README_quotes_the_chaos_samples_declaration_and_generated_code()
    {
        string folder = Path.Combine(Repository.Root, "samples", "Chaos"), readme = Path.Combine(Repository.Root, "README.md");
        string declarations = File.ReadAllText(Path.Combine(folder, "Declarations.cs"));
        Workbench project = new(
            Workbench.Compile(declarations.Replace("using KoopmanDsl;", "")),
            Directory.GetFiles(folder, "*.koopman.json").Select(path => Workbench.File(Path.GetFileName(path), File.ReadAllText(path))));
        string all = string.Concat(project.Result.GeneratedSources.Select(source => source.SourceText.ToString()).Append(declarations));
        string section = File.ReadAllText(readme).Split("\n## ").Single(text => text.Contains("samples/Chaos` tames"));
        MatchCollection blocks = Regex.Matches(section, "```csharp\n(.*?)```", RegexOptions.Singleline);
        string[] quoted = [.. blocks.SelectMany(code => code.Groups[1].Value.Split('\n'))];

        Assert.NotEmpty(quoted);
        Assert.All(quoted, line => Assert.Contains(line.Trim(), all));
    }
}
