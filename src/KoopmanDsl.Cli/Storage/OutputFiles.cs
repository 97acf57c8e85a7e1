using KoopmanDsl.Cli.Terminal;
using KoopmanDsl.Design.Storage;
using KoopmanDsl.Model.Storage;
using KoopmanDsl.Optimization;

namespace KoopmanDsl.Cli.Storage;

/// <summary>The files that commands write. None replaces a file of another kind.</summary>
internal static class OutputFiles
{
    public static void Write(string path, string text)
    {
        Disk.Write(path, () => Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path)) ?? "."));
        AtomicFile.Write(path, text);
    }

    public static void RequireNamed(string? path, string flag)
    {
        if (path is not null && string.IsNullOrWhiteSpace(path))
        {
            throw new UsageException($"{flag} is empty. Give it a path.");
        }
    }

    public static void RequireDistinct(string path, string? page)
    {
        if (page is not null && Path.GetFullPath(path) == Path.GetFullPath(page))
        {
            throw new UsageException("--output and --report name the same file. Give the report a name that ends in .html.");
        }
    }

    public static void RequirePageOrAbsent(string? path, string flag)
    {
        RequireNamed(path, flag);
        if (Path.Exists(path) && (Directory.Exists(path) || Path.GetExtension(path).ToUpperInvariant() is not (".HTML" or ".HTM")))
        {
            throw new UsageException(
                $"'{path}' exists and is no HTML page, so it is left as it is. Give {flag} a name that ends in .html.");
        }
    }

    public static void RequireStoredOrAbsent(string path)
    {
        RequireNamed(path, "--output");
        StoredFileReading? reading = File.Exists(path) && new FileInfo(path).Length > 0 ? StoredText.Read(path) : null;
        bool isOurs = reading is null or { File: not null }
            || (!reading.IsNewerFormat && path.EndsWith(StoredFileName.Suffix, StringComparison.OrdinalIgnoreCase));
        if (Directory.Exists(path) || !isOurs)
        {
            throw new UsageException(
                $"'{path}' exists and is no stored design of this version, so it is left as it is. "
                + $"Give --output another name that ends in {StoredFileName.Suffix}.");
        }
    }
}
