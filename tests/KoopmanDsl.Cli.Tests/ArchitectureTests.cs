using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using KoopmanDsl.Model.Loops;

namespace KoopmanDsl.Cli.Tests;

public class ArchitectureTests
{
    /// <summary>The projects that each may reference, directly or not. Nothing leads back up this list.</summary>
    private static readonly Dictionary<string, string> MayUse = new()
    {
        ["KoopmanDsl"] = "",
        ["Tasks"] = "",
        ["Symbolics"] = "",
        ["Model"] = "Symbolics",
        ["Generators"] = "Symbolics Model",
        ["CodeFixes"] = "Symbolics Model Generators",
        ["Optimization"] = "Symbolics",
        ["Verification"] = "Symbolics Model Optimization",
        ["Logs"] = "Symbolics Optimization",
        ["Formats"] = "Symbolics Optimization Logs",
        ["Identification"] = "KoopmanDsl Symbolics Model Optimization Logs",
        ["Simulation"] = "KoopmanDsl Symbolics Model Optimization Logs Identification",
        ["Design"] = "KoopmanDsl Symbolics Model Optimization Verification Logs Identification Simulation",
        ["Cli"] = "KoopmanDsl Symbolics Model Generators Optimization Verification Logs Formats Identification Simulation Design",
    };

    private static string[] Projects =>
    [
        .. from root in new[] { "generators", "src" }
           from folder in Directory.GetDirectories(Path.Combine(Repository.Root, root))
           from project in Directory.GetFiles(folder, "*.csproj")
           select project,
    ];

    [Fact]
    public void References_lead_one_way()
    {
        static string Name(string project) => Path.GetFileNameWithoutExtension(project).Split('.')[^1];

        Assert.Equal(MayUse.Keys.Order(), Projects.Select(Name).Order());
        Assert.Empty(
            from project in Projects
            from reference in XDocument.Load(project).Descendants("ProjectReference")
            let used = Name(reference.Attribute("Include").Value)
            where !MayUse[Name(project)].Split(' ').Contains(used)
            select $"{Name(project)} uses {used}");
    }

    [Fact]
    public void The_checker_uses_the_exact_arithmetic_and_no_search()
    {
        using PEReader assembly = new(File.OpenRead(typeof(Verification.Proof).Assembly.Location));
        MetadataReader metadata = assembly.GetMetadataReader();
        string[] foreign =
        [
            .. from type in metadata.TypeReferences.Select(metadata.GetTypeReference)
               where type.ResolutionScope.Kind == HandleKind.AssemblyReference
               let home = metadata.GetString(metadata.GetAssemblyReference((AssemblyReferenceHandle)type.ResolutionScope).Name)
               where !Regex.IsMatch(home, @"^(System\.|KoopmanDsl\.(Model|Symbolics)$)")
               select $"{metadata.GetString(type.Namespace)}.{metadata.GetString(type.Name)}",
        ];

        Assert.NotEmpty(foreign);
        Assert.All(foreign, type => Assert.StartsWith("KoopmanDsl.Optimization.Proof.", type));
    }

    [Fact]
    public void No_project_holds_more_than_a_quarter_of_the_lines()
    {
        static int Lines(string project) => Directory.GetFiles(Path.GetDirectoryName(project), "*.cs", SearchOption.AllDirectories)
            .Where(path => !Path.GetRelativePath(Repository.Root, path).Split(Path.DirectorySeparatorChar).Intersect(["obj", "bin"]).Any())
            .Sum(path => File.ReadLines(path).Count());
        int total = Projects.Sum(Lines);

        Assert.All(Projects, project => Assert.InRange(Lines(project), 1, total / 4));
    }

    [Theory]
    [InlineData("Structured", "Structured(?! ?Text)")]
    [InlineData("Lifted", "(?<!\"is)Lifted")]
    [InlineData("Lqr", "Lqr|LQR")]
    [InlineData("Tracking", "(?<!With)Tracking")]
    public void Outside_its_own_folders_a_kind_of_design_is_named_in_at_most_three_files(string kind, string pattern)
    {
        string[] naming =
        [
            .. from root in new[] { "generators", "src" }
               from path in Directory.GetFiles(Path.Combine(Repository.Root, root), "*.cs", SearchOption.AllDirectories)
               let folders = Path.GetRelativePath(Repository.Root, path).Split(Path.DirectorySeparatorChar)
               where !folders.Intersect([kind, "obj", "bin"]).Any() && Regex.IsMatch(File.ReadAllText(path), pattern)
               select folders[^1],
        ];

        Assert.True(naming.Length is > 0 and <= 3, string.Join(", ", naming));
    }

    [Fact]
    public void The_model_needs_no_compiler() => Assert.DoesNotContain(
        typeof(LoopProgram).Assembly.GetReferencedAssemblies(),
        assembly => assembly.Name.StartsWith("Microsoft.CodeAnalysis", StringComparison.Ordinal));
}
