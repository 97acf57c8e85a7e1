using System.IO.Enumeration;

namespace KoopmanDsl.Logs.Files;

/// <summary>Finds the files of a path or a pattern, alike on every platform: either slash separates, and wildcards ignore case.</summary>
internal static class LogFiles
{
    /// <summary>The full paths, in ordinal order.</summary>
    /// <exception cref="KoopmanException">No file matches.</exception>
    public static IReadOnlyList<string> Match(string pattern, string? baseFolder = null)
    {
        if (string.IsNullOrWhiteSpace(pattern) || pattern.Contains('\0', StringComparison.Ordinal))
        {
            throw new KoopmanException(
                Fault.MissingFile, "A log's path is empty or malformed. Give a file, or a pattern such as logs/*.csv.");
        }

        string folder = Path.GetFullPath(string.IsNullOrEmpty(baseFolder) ? "." : baseFolder);
        string literal = Path.GetFullPath(pattern, folder), portable = pattern.Replace('\\', '/'), root = Path.GetPathRoot(portable) ?? "";
        string[] segments = portable[root.Length..].Split('/', StringSplitOptions.RemoveEmptyEntries);
        IEnumerable<string> found = File.Exists(literal) ? [literal] : Walk(Path.Combine(folder, root), segments).Select(Path.GetFullPath);
        string[] files = [.. found.Distinct().OrderBy(path => path.Replace('\\', '/'), StringComparer.Ordinal)];
        return files.Length > 0 ? files : throw new KoopmanException(
            Fault.MissingFile,
            Directory.Exists(literal)
                ? $"'{pattern}' is a folder. Name its logs, as in '{portable.TrimEnd('/')}/*.csv'."
                : $"No file matches '{pattern}'{(root.Length > 0 ? "" : $" in '{folder}'")}. Correct the path.");
    }

    private static IEnumerable<string> Walk(string path, string[] segments) => segments switch
    {
        [] => File.Exists(path) ? [path] : [],
        _ when !Directory.Exists(path) => [],
        ["**"] => Walk(path, ["**", "*"]),
        ["**", .. var rest] => Walk(path, rest).Concat(Entries(path, "*").Where(IsPlainFolder).SelectMany(inner => Walk(inner, segments))),
        [var name, .. var rest] when name.AsSpan().ContainsAny('*', '?') => Entries(path, name).SelectMany(entry => Walk(entry, rest)),
        [var name, .. var rest] => Walk(Path.Combine(path, name), rest),
    };

    // Hidden files and a spreadsheet's lock files are never logs.
    private static IEnumerable<string> Entries(string folder, string wildcard) =>
        from entry in Directory.EnumerateFileSystemEntries(folder, "*", new EnumerationOptions())
        let name = Path.GetFileName(entry)
        where name is not (['.', ..] or ['~', '$', ..]) && FileSystemName.MatchesSimpleExpression(wildcard, name)
        select entry;

    // A link could lead in a circle.
    private static bool IsPlainFolder(string path) => new DirectoryInfo(path) is { Exists: true, LinkTarget: null };
}
