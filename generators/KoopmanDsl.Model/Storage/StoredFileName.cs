using KoopmanDsl.Model.Declarations;

namespace KoopmanDsl.Model.Storage;

/// <summary>Which file in the project's folder belongs to a type.</summary>
internal static class StoredFileName
{
    public const string Suffix = ".koopman.json";

    /// <summary>The simple name, unless another stored type shares it or a file with the qualified name exists.</summary>
    /// <param name="type">A lifting with data, or a design.</param>
    /// <param name="storedTypes">All such types of the project.</param>
    /// <param name="exists">Whether the project has a file of the given name.</param>
    public static string Of(HostType type, IEnumerable<HostType> storedTypes, Func<string, bool> exists)
    {
        // Names that differ only in case are one file on Windows and macOS.
        bool collides = storedTypes.Any(other => other != type && string.Equals(other.Name, type.Name, StringComparison.OrdinalIgnoreCase));
        string qualified = type.QualifiedName + Suffix;
        return collides || exists(qualified) ? qualified : type.Name + Suffix;
    }
}
