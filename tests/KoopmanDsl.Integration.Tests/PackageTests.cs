using System.IO.Compression;

namespace KoopmanDsl.Integration.Tests;

public sealed class PackageTests
{
    [Fact]
    public void Packing_makes_three_packages_with_a_readme()
    {
        string[] packages = [.. Directory.GetFiles(Packages.Feed).Order(StringComparer.Ordinal)];

        Assert.Equal(
            new[] { "KoopmanDsl", "KoopmanDsl.Cli", "KoopmanDsl.Design" }.Select(id => $"{id}.{Packages.Version}.nupkg"),
            packages.Select(Path.GetFileName));
        Assert.All(packages, package => Assert.Contains("PACKAGE.md", Entries(package)));
        Assert.Equal(
            ["KoopmanDsl.CodeFixes.dll", "KoopmanDsl.Generators.dll", "KoopmanDsl.Model.dll", "KoopmanDsl.Symbolics.dll"],
            Entries(packages[0]).Where(entry => entry.StartsWith("analyzers/dotnet/cs/", StringComparison.Ordinal))
                .Select(Path.GetFileName).Order());
        Assert.Equal(
            ["Design", "Identification", "Logs", "Model", "Optimization", "Simulation", "Symbolics", "Verification"],
            Entries(packages[2]).Where(entry => Path.GetExtension(entry) == ".dll").Select(entry => entry.Split('.')[^2]).Order());
    }

    [Fact]
    public void One_reference_builds_a_controller_in_an_awkward_folder_and_culture()
    {
        using OutsideApp app = new OutsideApp(folder: "Régulateur à 100% $HOME & co").WithRegulator();
        File.Move(app.PathOf("Declarations.cs"), app.PathOf("Décl;50%25.cs"));
        app.Environment["LC_ALL"] = "de_DE.UTF-8";

        Assert.Contains(Sources.Designed, app.Build().Reports().Output);

        // Windows takes its culture from the user's settings, not from a variable.
        Assert.Equal($"settled\n{(OperatingSystem.IsWindows() ? $"{0.9}" : "0,9")}\n", app.Run().ReplaceLineEndings("\n"));
        Assert.Equal(["App", "KoopmanDsl"], app.Assemblies());

        app.Edit("Décl;50%25.cs", "sealed partial class", "sealed class");
        Outcome failed = app.Build().Reports($"{app.Place("Décl;50%25.cs", "class Regulator")}: error KOOP001");
        Assert.Contains(app.PathOf("Décl;50%25.cs"), failed.Output);
    }

    [Fact]
    public void An_older_framework_gets_one_error()
    {
        // The checkout has restored this framework's references, for the generator.
        using OutsideApp app = new OutsideApp().WithRegulator();
        app.Edit("App.csproj", "net10.0", "netstandard2.0");

        Assert.Contains("targets netstandard2.0", app.Build().Reports("App.csproj:1: error KOOP024").Output);
    }

    [Fact]
    public void The_installed_tool_is_koopman()
    {
        using var app = new OutsideApp();
        app.Dotnet("tool", "install", "KoopmanDsl.Cli", "--tool-path", "tools").Succeeded();
        string tool = app.PathOf(Programs.Executable("tools/koopman"));
        string design = Path.Combine(Repository.Root, "samples", "Quickstart", "Regulator.koopman.json");

        Outcome verified = Shell.Run(app.Folder, tool, ["verify", design, "--json"]).Succeeded();

        Assert.StartsWith("{\"verified\":true", verified.Output);
    }

    [Fact]
    public void The_design_package_alone_brings_the_build_step_and_designs_at_run_time()
    {
        using OutsideApp app = new OutsideApp(OutsideApp.Reference("KoopmanDsl.Design")).WithRegulator();
        app.Write("Program.cs", Sources.Loop + Sources.RunTimeDesign);

        app.Build().Reports();

        Assert.Matches(@"(?s)^settled.*verified at run time: True", app.Run());
    }

    [Fact]
    public void Libraries_hold_the_declarations_and_their_frameworks_build_in_parallel()
    {
        using var app = new OutsideApp("""<ItemGroup><ProjectReference Include="../control/Control.csproj" /></ItemGroup>""");
        app.Write("Program.cs", Sources.Loop);
        app.Write("../plants/Plants.csproj", OutsideApp.Project(OutsideApp.Reference("KoopmanDsl")));
        app.Write("../plants/Plant.cs", Sources.Plant);
        app.Write("../control/Design.cs", Sources.Design);
        app.Write("../control/Control.csproj", OutsideApp.Project("""
            <PropertyGroup><TargetFramework /><TargetFrameworks>net10.0;net10.0-windows</TargetFrameworks></PropertyGroup>
            <ItemGroup><ProjectReference Include="../plants/Plants.csproj" /></ItemGroup>
            """));

        Assert.Equal(2, app.Build("../control", "-m:2").Reports().Output.Split(Sources.Designed).Length);

        // The equations reach the design through the other project's assembly, and so does a change in them.
        app.Edit("../plants/Plant.cs", "1.1 * x", "1.1001 * x");
        Assert.Contains(Sources.Designed, app.Build("-restore").Reports().Output);
        Assert.StartsWith("settled", app.Run());
        Assert.Equal(["App", "Control", "KoopmanDsl", "Plants"], app.Assemblies());
    }

    private static string[] Entries(string package)
    {
        using ZipArchive archive = ZipFile.OpenRead(package);
        return [.. archive.Entries.Select(entry => entry.FullName)];
    }
}
