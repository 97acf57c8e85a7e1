using System.Text;

namespace KoopmanDsl.Cli.Storage;

/// <summary>Replaces a file in one step: a reader, or a crash, finds the old text or the new, never a part.</summary>
internal static class AtomicFile
{
    private const int Attempts = 20;

    /// <summary>Opens a file without standing in the way of one who replaces it.</summary>
    public static FileStream OpenRead(string path) => new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);

    public static void Write(string path, string text)
    {
        // Beside the file, since a rename is atomic only within one volume.
        string temporary = $"{path}.{Guid.NewGuid():N}.tmp";
        try
        {
            using (var stream = new FileStream(temporary, FileMode.CreateNew))
            {
                stream.Write(Encoding.UTF8.GetBytes(text));
                stream.Flush(flushToDisk: true);
            }

            Move(temporary, path);
        }
        finally
        {
            File.Delete(temporary);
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
            catch (Exception fault) when (fault is IOException or UnauthorizedAccessException && attempt < Attempts)
            {
                Thread.Sleep(50);
            }
        }
    }
}
