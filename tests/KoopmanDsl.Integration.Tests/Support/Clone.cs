namespace KoopmanDsl.Integration.Tests;

/// <summary>A git clone of the working tree, from a local URL, in which the first thing ever run is Quickstart.</summary>
public sealed class Clone : IDisposable
{
    private static readonly string[] Quickstart = ["-c", "Release", "--project", "samples/Quickstart"];

    private readonly ScratchFolder _scratch = new();

    // With one processor MSBuild starts no second node, which would spend longer warming up than building.
    private readonly Dictionary<string, string> _environment = new() { ["DOTNET_PROCESSOR_COUNT"] = "1" };

    public Clone()
    {
        // A repository of its own takes in uncommitted work too, and leaves the checkout's alone.
        string origin = _scratch.PathOf("origin.git");
        Git(_scratch.Path, "init", "--bare", origin);
        string[] workingTree = ["--git-dir", origin, "--work-tree", Repository.Root];
        Git(Repository.Root, [.. workingTree, "add", "--all"]);
        string[] author = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"];
        Git(Repository.Root, [.. workingTree, .. author, "commit", "-m", "Snapshot"]);
        Git(_scratch.Path, "clone", new Uri(origin).AbsoluteUri, Folder);

        // The build of the checkout has analysed the product's sources, which is half the time of a first build. Apps are still analysed.
        _environment["CustomAfterMicrosoftCommonProps"] = _scratch.Write("Unanalysed.props", """
            <Project>
              <PropertyGroup Condition="$(MSBuildProjectName.StartsWith('KoopmanDsl'))"><RunAnalyzers>false</RunAnalyzers></PropertyGroup>
            </Project>
            """);
        FirstRun = Dotnet(Folder, ["run", .. Quickstart]);
        ChangesByFirstRun = Git(Folder, "status", "--porcelain");
    }

    public string Folder => Path.Combine(_scratch.Path, "my régulateur", "KoopmanDsl");

    public string ChangesByFirstRun { get; }

    internal Outcome FirstRun { get; }

    public void Dispose()
    {
        // Git makes its objects read-only, and Windows will not delete those.
        foreach (string file in Directory.GetFiles(_scratch.Path, "*", SearchOption.AllDirectories))
        {
            File.SetAttributes(file, FileAttributes.Normal);
        }

        _scratch.Dispose();
    }

    internal Outcome Dotnet(string folder, string[] arguments) => Shell.Run(folder, Shell.Dotnet, arguments, _environment);

    internal Outcome RunQuickstartAgain() => Dotnet(Folder, ["run", "--no-restore", .. Quickstart]);

    private static string Git(string folder, params string[] arguments) => Shell.Run(folder, "git", arguments).Succeeded().Output;
}
