using System.Text;
using KoopmanDsl.Optimization;

namespace KoopmanDsl.Cli.Storage;

/// <summary>Replaces a file in one step: a reader, or a crash, finds the old text or the new, never a part.</summary>
internal static class AtomicFile
{
    private const int Attempts = 20;

    /// <summary>No write takes this long, so an older temporary file was left by a process that was killed.</summary>
    private static readonly TimeSpan Abandoned = TimeSpan.FromMinutes(1);

    /// <summary>Opens a file without standing in the way of one who replaces it.</summary>
    public static FileStream OpenRead(string path) => new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);

    /// <inheritdoc cref="WriteAll"/>
    public static void Write(string path, string text) => WriteAll([(path, Encoding.UTF8.GetBytes(text))]);

    /// <summary>Writes every file or none. They are put in place in the order given.</summary>
    /// <exception cref="IOException">One cannot be written. The message names it, the cause and the cure.</exception>
    public static void WriteAll(IReadOnlyList<(string Path, byte[] Content)> files)
    {
        List<string> temporaries = [];
        string Stage(string path, byte[] content)
        {
            // Beside the file, since a rename is atomic only within one volume.
            string temporary = $"{path}.{Guid.NewGuid():N}.tmp";
            Disk.Write(path, () =>
            {
                RemoveAbandoned(path);
                using FileStream stream = new(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0);
                temporaries.Add(temporary);
                stream.Write(content);
                stream.Flush(flushToDisk: true);
            });
            return temporary;
        }

        try
        {
            // All that needs room comes first. The last file is never put back, so it needs no copy.
            PutInPlace([.. files.Select((file, i) => new Replacement(
                file.Path,
                New: Stage(file.Path, file.Content),
                Old: i < files.Count - 1 && File.Exists(file.Path) ? Stage(file.Path, File.ReadAllBytes(file.Path)) : null))]);
        }
        finally
        {
            temporaries.ForEach(File.Delete);
        }
    }

    private static void PutInPlace(Replacement[] files)
    {
        int done = 0;
        try
        {
            for (; done < files.Length; done++)
            {
                Disk.Write(files[done].Path, () => Move(files[done].New, files[done].Path));
            }
        }
        catch (IOException)
        {
            Array.ForEach(files[..done], Undo);
            throw;
        }
    }

    private static void Undo(Replacement file)
    {
        if (file.Old is null)
        {
            File.Delete(file.Path);
            return;
        }

        Move(file.Old, file.Path);
    }

    private static void RemoveAbandoned(string path)
    {
        FileInfo target = new(path);
        bool IsOurs(string name) =>
            name.StartsWith(target.Name + ".", StringComparison.Ordinal)
            && name.Length > target.Name.Length + ".tmp".Length
            && Guid.TryParseExact(name[(target.Name.Length + 1)..^".tmp".Length], "N", out _);
        try
        {
            target.Directory?.GetFiles("*.tmp")
                .Where(file => IsOurs(file.Name) && file.LastWriteTimeUtc < DateTime.UtcNow - Abandoned)
                .ToList()
                .ForEach(file => file.Delete());
        }
        catch (Exception fault) when (Disk.IsFault(fault))
        {
            // Another user's leftover is no reason to lose a result.
        }
    }

    // Windows refuses while an editor or a virus scanner is reading the old file.
    private static void Move(string from, string to)
    {
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                File.Move(from, to, overwrite: true);
                return;
            }
            catch (Exception fault) when (Disk.IsFault(fault) && attempt < Attempts)
            {
                Thread.Sleep(50);
            }
        }
    }

    /// <summary>A file, and the temporary files that hold its new text and its old.</summary>
    private sealed record Replacement(string Path, string New, string? Old);
}
