namespace KoopmanDsl.Benchmarks;

/// <summary>
/// <c>dotnet build</c> after an edit that touches no declaration, in Quickstart with the package and in an app without it.
/// </summary>
internal static class RebuildContest
{
    public static IEnumerable<Comparison> Run()
    {
        using var folder = new ScratchFolder();
        Clock.Run("dotnet", ["pack", "-c", "Release", "-o", folder.PathOf("feed")], Repository.Root);
        folder.Write("nuget.config", """
            <configuration>
              <config><add key="globalPackagesFolder" value="cache" /></config>
              <packageSources><clear /><add key="packed" value="feed" /></packageSources>
            </configuration>
            """);
        static string Project(string content) => $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
              </PropertyGroup>
              {content}
            </Project>
            """;
        folder.Write("with/App.csproj", Project("""<ItemGroup><PackageReference Include="KoopmanDsl" Version="*" /></ItemGroup>"""));
        folder.Write("without/App.csproj", Project(""));
        string declarations = File.ReadAllText(Path.Combine(Repository.Root, "samples", "Quickstart", "Declarations.cs"));
        folder.Write("with/Declarations.cs", declarations);
        int edit = 0;
        double Rebuild(string app, string file, string text)
        {
            folder.Write($"{app}/{file}", text);
            return Clock.Seconds(() => Clock.Run("dotnet", ["build"], folder.PathOf(app)));
        }

        Func<double>[] edits =
        [
            () => Rebuild("without", "Program.cs", $"Console.WriteLine({++edit});"),
            () => Rebuild("with", "Program.cs", $"Console.WriteLine(new Quickstart.Regulator().Step({++edit}));"),
            () => Rebuild("with", "Declarations.cs", $"{declarations}\ninternal sealed class Unrelated{++edit};"),
        ];
        Clock.Medians(2, edits);
        double[] seconds = Clock.Medians(7, edits);
        return
        [
            new("Rebuild after an edit in another file", "the app without KoopmanDsl", seconds[1], seconds[0]),
            new("Rebuild after an edit beside the declarations", "the app without KoopmanDsl", seconds[2], seconds[0]),
        ];
    }
}
