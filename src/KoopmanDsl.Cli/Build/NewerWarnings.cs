using KoopmanDsl.Cli.Build.Stamps;
using KoopmanDsl.Cli.Storage;
using KoopmanDsl.Design.Storage;

namespace KoopmanDsl.Cli.Build;

/// <summary>Keeps an upgrade from failing a project that treats all warnings as errors, and that has not changed.</summary>
internal sealed class NewerWarnings(BuildRequest request)
{
    private readonly Lazy<double> _oldestFormat = new(() => BuildStamp.StoredFiles(request)
        .Min(path => StoredText.Read(path).File?.Root["format"].AsNumber()) ?? double.PositiveInfinity);

    /// <summary>Whether this warning is newer than a release that wrote one of the project's stored files.</summary>
    public bool Contains(string id) => FirstFormat(id) is > 1 and var first && _oldestFormat.Value < first;

    // The format of the first release that gave a warning.
    private static int FirstFormat(string id) => Between(id, "KOOP120", "KOOP200") || Between(id, "KOOP219", "KOOP300") ? 3
        : Between(id, "KOOP111", "KOOP200") || Between(id, "KOOP208", "KOOP300") ? 2
        : 1;

    private static bool Between(string id, string low, string high) =>
        string.CompareOrdinal(id, low) > 0 && string.CompareOrdinal(id, high) < 0;
}
