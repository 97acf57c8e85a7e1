using KoopmanDsl.Cli.Exports.Fmi;
using KoopmanDsl.Cli.Storage;
using KoopmanDsl.Model.Backends;
using KoopmanDsl.Optimization;

namespace KoopmanDsl.Cli.Exports;

/// <summary>One file of an export.</summary>
internal sealed record ExportedFile(string Name, byte[] Content)
{
    /// <summary>Every export says what it is in its first two lines, which are shorter than this.</summary>
    private const int LongestOpening = 4096;

    /// <summary>Writes every file or none, and gives their paths. It replaces no file that is not an export.</summary>
    public static string[] WriteAll(IEnumerable<ExportedFile> exported, string folder)
    {
        (string Path, byte[] Content)[] files = [.. exported.Select(file => (Path.Combine(folder, file.Name), file.Content))];
        if (files.Select(file => file.Path).FirstOrDefault(path => Path.Exists(path) && !IsExport(path)) is { } foreign)
        {
            throw new CommandException($"'{foreign}' exists and is no export, so it is left as it is. Give another --name or folder.");
        }

        // The source goes first: it refuses an older header, should the power fail between the two.
        Disk.Write(folder, () => Directory.CreateDirectory(folder));
        AtomicFile.WriteAll([.. files.Reverse()]);
        return [.. files.Select(file => file.Path)];
    }

    public static bool OpensWith(TextReader text, string mark)
    {
        char[] opening = new char[LongestOpening];
        string[] lines = new string(opening, 0, text.ReadBlock(opening)).Split('\n');
        return lines.Take(2).Any(line => line.Contains(mark, StringComparison.Ordinal));
    }

    private static bool IsExport(string path)
    {
        if (!File.Exists(path) || new FileInfo(path).Length == 0)
        {
            return File.Exists(path);
        }

        using StreamReader text = new(path);
        return path.EndsWith(FmuArchive.Ending, StringComparison.Ordinal) ? FmuArchive.IsExport(path) : OpensWith(text, ReviewSheet.Mark);
    }
}
