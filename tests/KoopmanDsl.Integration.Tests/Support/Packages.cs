using System.Reflection;
using System.Security;

namespace KoopmanDsl.Integration.Tests;

/// <summary>The packages of the checkout, packed once for each run of the tests.</summary>
internal static class Packages
{
    private static readonly string Folder = Path.Combine(Repository.Root, "artifacts", "integration");
    private static readonly Lazy<string> Packed = new(Pack);

    public static string Version { get; } = Metadata("PackageVersion");

    public static string Feed => Packed.Value;

    /// <summary>The package cache of the checkout.</summary>
    public static string Restored { get; } = Metadata("NuGetPackageRoot");

    /// <summary>A package cache that starts empty, so that an earlier package of the same version is never used.</summary>
    public static string Cache { get; } = Path.Combine(Folder, "cache");

    /// <summary>Takes our packages from the feed alone, and their dependencies from what the checkout has restored.</summary>
    public static string NuGetConfig => $"""
        <configuration>
          <packageSources>
            <clear />
            <add key="packed" value="{SecurityElement.Escape(Feed)}" />
            <add key="restored" value="{SecurityElement.Escape(Restored)}" />
          </packageSources>
          <fallbackPackageFolders><clear /></fallbackPackageFolders>
          <packageSourceMapping>
            <clear />
            <packageSource key="packed"><package pattern="KoopmanDsl*" /></packageSource>
            <packageSource key="restored"><package pattern="*" /></packageSource>
          </packageSourceMapping>
        </configuration>
        """;

    private static string Metadata(string key) =>
        typeof(Packages).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(attribute => attribute.Key == key).Value;

    private static string Pack()
    {
        if (Directory.Exists(Folder))
        {
            Directory.Delete(Folder, recursive: true);
        }

        string feed = Path.Combine(Folder, "feed");
        string[] pack = ["pack", "-c", "Release", "-m:1", "-o", feed];

        // A run of the whole solution's tests has restored every project already.
        if (Shell.Run(Repository.Root, Shell.Dotnet, [.. pack, "--no-restore"]).ExitCode != 0)
        {
            Shell.Run(Repository.Root, Shell.Dotnet, pack).Succeeded();
        }

        return feed;
    }
}
