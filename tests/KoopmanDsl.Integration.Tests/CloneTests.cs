namespace KoopmanDsl.Integration.Tests;

public sealed class CloneTests(Clone clone) : IClassFixture<Clone>
{
    [Fact]
    public void Quickstart_runs_in_a_fresh_clone_and_also_without_its_stored_files()
    {
        Assert.Contains("100 of 100", clone.FirstRun.Succeeded().Output);
        Assert.Empty(clone.ChangesByFirstRun);

        Array.ForEach(Directory.GetFiles(Path.Combine(clone.Folder, "samples", "Quickstart"), "*.koopman.json"), File.Delete);

        Assert.Matches("(?s)Verified: .*100 of 100", clone.RunQuickstartAgain().Succeeded().Output);
    }

    [Fact]
    public void An_app_uses_a_clone_in_its_own_folder_through_one_import()
    {
        string app = Path.GetDirectoryName(clone.Folder);
        File.WriteAllText(Path.Combine(app, "Declarations.cs"), Sources.Plant + Sources.Design);
        string[] BuildAndRun(string properties, string program, string expected)
        {
            File.WriteAllText(Path.Combine(app, "Program.cs"), program);
            File.WriteAllText(Path.Combine(app, "App.csproj"), OutsideApp.Project($"""
                <PropertyGroup><OutputType>Exe</OutputType>{properties}</PropertyGroup>
                <Import Project="KoopmanDsl/KoopmanDsl.targets" />
                """));
            clone.Dotnet(app, ["build", "-c", "Release", "-o", "bin/out"]).Reports();
            Assert.Contains(expected, Shell.Run(app, Shell.Dotnet, ["bin/out/App.dll"]).Succeeded().Output);
            return [.. Directory.GetFiles(Path.Combine(app, "bin", "out"), "*.dll").Select(Path.GetFileName).Order(StringComparer.Ordinal)];
        }

        Assert.Equal(["App.dll", "KoopmanDsl.dll"], BuildAndRun("", Sources.Loop, "settled"));
        Assert.Contains(
            "KoopmanDsl.Design.dll",
            BuildAndRun("<KoopmanReferenceDesign>true</KoopmanReferenceDesign>", Sources.RunTimeDesign, "at run time: True"));
    }

    [Fact]
    public void An_older_framework_gets_one_error()
    {
        using var app = new OutsideApp($"""<Import Project="{Path.Combine(clone.Folder, "KoopmanDsl.targets")}" />""");
        app.Edit("App.csproj", "net10.0", "net8.0");

        Assert.Contains("targets net8.0", app.Build().Reports("App.csproj: error KOOP024").Output);
    }

    [SkippableFact]
    public void The_native_sample_publishes_without_warnings()
    {
        Skip.IfNot(Programs.IsOnPath(OperatingSystem.IsWindows() ? "link" : "clang"), "Native AOT needs a linker.");
        Outcome published = clone.Dotnet(clone.Folder, ["publish", "samples/NativeAot", "-o", "artifacts/native"]);
        Skip.If(published.Output.Contains("error NU1") && published.Output.Contains("ILCompiler"), "The AOT compiler cannot be restored.");
        published.Reports();

        string program = Path.Combine(clone.Folder, "artifacts", "native", Programs.Executable("NativeAot"));
        string output = Shell.Run(clone.Folder, program, []).Succeeded().Output;

        Assert.Matches("(?s)Running as native code.*allocated 0 bytes", output);
    }
}
