namespace KoopmanDsl.Integration.Tests;

public sealed class CloneTests(Clone clone) : IClassFixture<Clone>
{
    [Fact]
    public void Quickstart_runs_in_a_fresh_clone_and_also_without_its_stored_files()
    {
        Assert.Contains("100 of 100", clone.FirstRun.Succeeded().Output);
        Assert.Empty(clone.ChangesByFirstRun);

        Array.ForEach(Directory.GetFiles(Path.Combine(clone.Folder, "samples", "Quickstart"), "*.koopman.json"), File.Delete);

        Assert.Matches("(?s)Verified: .*100 of 100", clone.RunQuickstart().Succeeded().Output);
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
            Shell.Run(app, Shell.Dotnet, ["build", "-c", "Release", "-o", "bin/out"]).Reports();
            Assert.Contains(expected, Shell.Run(app, Shell.Dotnet, ["bin/out/App.dll"]).Succeeded().Output);
            return [.. Directory.GetFiles(Path.Combine(app, "bin", "out"), "*.dll").Select(Path.GetFileName).Order(StringComparer.Ordinal)];
        }

        Assert.Equal(["App.dll", "KoopmanDsl.dll"], BuildAndRun("", Sources.Loop, "settled"));
        Assert.Contains(
            "KoopmanDsl.Design.dll",
            BuildAndRun("<KoopmanReferenceDesign>true</KoopmanReferenceDesign>", Sources.RunTimeDesign, "at run time: True"));
    }

    [SkippableFact]
    public void The_native_sample_publishes_without_warnings()
    {
        Skip.IfNot(Shell.IsOnPath(OperatingSystem.IsWindows() ? "link" : "clang"), "Native AOT needs a linker.");
        Outcome published = Shell.Run(clone.Folder, Shell.Dotnet, ["publish", "samples/NativeAot", "-o", "artifacts/native"]);
        Skip.If(published.Output.Contains("error NU1") && published.Output.Contains("ILCompiler"), "The AOT compiler cannot be restored.");
        published.Reports();

        string program = Path.Combine(clone.Folder, "artifacts", "native", Shell.Executable("NativeAot"));
        string output = Shell.Run(clone.Folder, program, []).Succeeded().Output;

        Assert.Matches("(?s)Running as native code.*allocated 0 bytes", output);
    }
}
