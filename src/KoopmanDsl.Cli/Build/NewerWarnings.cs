using KoopmanDsl.Cli.Build.Stamps;
using KoopmanDsl.Cli.Storage;

namespace KoopmanDsl.Cli.Build;

/// <summary>Keeps an upgrade from failing a project that treats all warnings as errors, and that has not changed.</summary>
internal sealed class NewerWarnings(BuildRequest request)
{
    private readonly Lazy<bool> _hasFormat1 = new(() =>
        BuildStamp.StoredFiles(request).Any(path => StoredText.Read(path).File?.Root["format"].AsNumber() == 1));

    /// <summary>Whether this warning is newer than a release that wrote one of the project's stored files.</summary>
    public bool Contains(string id) => IsAfterFormat1(id) && _hasFormat1.Value;

    private static bool IsAfterFormat1(string id) => Between(id, "KOOP111", "KOOP200") || Between(id, "KOOP208", "KOOP300");

    private static bool Between(string id, string low, string high) =>
        string.CompareOrdinal(id, low) > 0 && string.CompareOrdinal(id, high) < 0;
}
