using System.Text.RegularExpressions;
using KoopmanDsl.Model.Loops;

namespace KoopmanDsl.Cli.Tests;

public class ArchitectureTests
{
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
