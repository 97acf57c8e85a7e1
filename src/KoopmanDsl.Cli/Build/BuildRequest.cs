namespace KoopmanDsl.Cli.Build;

/// <summary>What MSBuild tells the build step about a project. KoopmanDsl.targets lists the settings.</summary>
internal sealed class BuildRequest(string path)
{
    public string Path => path;

    public Entries Settings { get; } = new(File.ReadAllLines(path));

    public string Project => Settings["project"];

    public string Folder => System.IO.Path.GetDirectoryName(Project) ?? ".";

    /// <summary>The obj folder that all configurations and target frameworks share.</summary>
    public string SharedFolder => Resolve(Settings["obj"]);

    public string StampPath => Settings["stamp"];

    public bool IsLocked => IsSet("locked");

    public string? ExportFolder => Settings["export"].Trim() is { Length: > 0 } folder ? Resolve(folder) : null;

    /// <summary>The aliases and the path of each reference.</summary>
    public IEnumerable<string[]> References => Settings.All("reference").Select(reference => reference.Split('|', 2));

    public bool IsSet(string name) => Settings[name].Trim().ToUpperInvariant() is "TRUE" or "ON" or "YES" or "1";

    /// <summary>A setting that is a list, separated in any of the ways that the compiler takes.</summary>
    public string[] List(string name) => Settings[name].Split([';', ',', ' ', '\t', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries);

    /// <summary>A path from the project file, where either slash separates.</summary>
    public string Resolve(string relative) => System.IO.Path.GetFullPath(relative.Replace('\\', '/'), Folder);
}
