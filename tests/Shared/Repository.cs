namespace KoopmanDsl.Testing;

/// <summary>Finds the checkout, and the outside data beside it.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    /// <summary>A simulated log or reference value in tests/Reference.</summary>
    public static string Reference(string name) => Path.Combine(Root, "tests", "Reference", name);

    /// <summary>A file of ../shared. Skips the calling [SkippableFact] where it is absent.</summary>
    public static string Shared(string relativePath)
    {
        string path = Path.GetFullPath(Path.Combine(Root, "..", "shared", relativePath));
        Skip.IfNot(Path.Exists(path), $"../shared/{relativePath} is absent.");
        return path;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "KoopmanDsl.sln")))
        {
            folder = folder.Parent;
        }

        return folder.FullName;
    }
}
