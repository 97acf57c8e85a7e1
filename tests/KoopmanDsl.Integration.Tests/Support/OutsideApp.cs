using System.Diagnostics;

namespace KoopmanDsl.Integration.Tests;

/// <summary>A user's project in a temporary folder outside the checkout, which gets KoopmanDsl from the packed packages.</summary>
/// <example><c>using var app = new OutsideApp(); app.Write("Program.cs", code); app.Build().Reports(); app.Run();</c></example>
internal sealed class OutsideApp : IDisposable
{
    private readonly ScratchFolder _scratch = new();
    private bool _isRestored;

    /// <param name="content">What the project file holds beside its framework. The default is a reference to KoopmanDsl.</param>
    /// <param name="folder">The name of the project's folder.</param>
    public OutsideApp(string content = null, string folder = "app")
    {
        Folder = _scratch.PathOf(folder);
        _scratch.Write("nuget.config", Packages.NuGetConfig);
        Write("App.csproj", Project($"<PropertyGroup><OutputType>Exe</OutputType></PropertyGroup>{content ?? Reference("KoopmanDsl")}"));
    }

    public string Folder { get; }

    public string OutputFolder => PathOf("bin/Debug/net10.0");

    /// <summary>The variables of every command.</summary>
    public Dictionary<string, string> Environment { get; } = new() { ["NUGET_PACKAGES"] = Packages.Cache };

    public static string Reference(string package) =>
        $"""<ItemGroup><PackageReference Include="{package}" Version="{Packages.Version}" /></ItemGroup>""";

    /// <summary>The text of a class library's project file.</summary>
    public static string Project(string content) => $"""
        <Project Sdk="Microsoft.NET.Sdk">
          <PropertyGroup>
            <TargetFramework>net10.0</TargetFramework>
            <ImplicitUsings>enable</ImplicitUsings>
            <Nullable>enable</Nullable>
          </PropertyGroup>
          {content}
        </Project>
        """;

    /// <summary>A path from the project's folder. One that starts with ../ is beside the project, and is deleted with it.</summary>
    public string PathOf(string name) => Path.GetFullPath(name, Folder);

    public string Read(string name) => File.ReadAllText(PathOf(name));

    public void Write(string name, string text) => _scratch.Write(PathOf(name), text);

    /// <summary>Changes a part of a file, which must be there.</summary>
    public void Edit(string name, string part, string replacement)
    {
        Assert.Contains(part, Read(name));
        Write(name, Read(name).Replace(part, replacement));
    }

    /// <summary>"Name:line" of the first line of a file that holds this part.</summary>
    public string Place(string name, string part) =>
        $"{Path.GetFileName(name)}:{Read(name).Split('\n').Index().First(line => line.Item.Contains(part)).Index + 1}";

    public Outcome Dotnet(params string[] arguments) => Shell.Run(Folder, Shell.Dotnet, arguments, Environment);

    /// <summary>Builds, and the first time restores. With no summary, a diagnostic is printed once each time that it is reported.</summary>
    public Outcome Build(params string[] arguments) => Dotnet(BuildArguments(arguments));

    public Process Start(params string[] arguments) => Shell.Start(Folder, Shell.Dotnet, arguments, Environment);

    public Process StartBuild() => Start(BuildArguments([]));

    /// <summary>What the built app prints. It must exit with 0.</summary>
    public string Run(params string[] arguments) => Dotnet([Path.Combine(OutputFolder, "App.dll"), .. arguments]).Succeeded().Output;

    public void Dispose() => _scratch.Dispose();

    private string[] BuildArguments(string[] arguments)
    {
        string[] restore = _isRestored ? [] : ["-restore"];
        _isRestored = true;
        return ["msbuild", .. restore, "-v:minimal", "-tl:off", .. arguments];
    }
}
